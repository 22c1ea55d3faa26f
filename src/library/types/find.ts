// The published options and results of `find`.
import type { CallOptions } from './call.ts';

export interface FindOptions extends CallOptions {
  /** Names of databases and catalogs, `dvd-*`, `tag:offsite`, or `NAME:PATH` for one folder. Default: all. */
  in?: string[];
  syntax?: 'regex' | 'fixed' | 'glob';
  /** The same as `syntax: 'fixed'`. */
  fixedStrings?: boolean;
  /** The same as `syntax: 'glob'`. */
  glob?: boolean;
  /** Default: case counts only in a pattern that has a capital. */
  ignoreCase?: boolean;
  /** The same as `ignoreCase: false`. */
  caseSensitive?: boolean;
  ignoreAccents?: boolean;
  /** Match the last name of the path only. */
  basename?: boolean;
  /** Leave out the paths that match any of these patterns. */
  exclude?: string | string[];
  /** `img`, `video`, `doc`, `audio`, `archive`, `file`, `dir` or the name of a FileType. */
  type?: string[];
  /** Conditions that must all hold, such as `genre:jazz year:1955..1965`. */
  where?: string | string[];
  /** At least (`+1G`), at most (`-10k`) or about (`700M`) this size. All of a list must hold. */
  size?: string | string[];
  /** Changed since a date (`2024-05-01`) or within an age (`7d`). */
  newer?: string;
  /** Last changed before a date or an age. */
  older?: string;
  /** Only what exists now, as real paths. */
  existing?: boolean;
  /** Fields to sort by, such as `size-` or `artist,year`. A dash at the end sorts downward. */
  sort?: string | string[];
  limit?: number;
}

export type EntryType = 'file' | 'dir' | 'link' | 'fifo' | 'socket' | 'block' | 'char';

export interface Match {
  kind: 'Database' | 'Catalog';
  /** The name of the database or catalog. */
  index: string;
  /** Absolute in a database, and from the disk's top in a catalog. See `pathBytes`. */
  path: string;
  type: EntryType;
  /** In a catalog, or where a filter made the search look at the real file. */
  size?: number;
  /** In seconds since 1970. It is there when `size` is. */
  mtime?: number;
  /** Only in a catalog. */
  hash?: string;
  /** Where the catalog's disk is kept, if it is not connected. */
  location?: string;
  /** Only for a media file in an index that has `media: true`. */
  fields?: MediaFields;
}

/** What a media file says about itself. */
export interface MediaFields {
  title?: string;
  artist?: string[];
  albumartist?: string[];
  album?: string;
  genre?: string[];
  year?: number;
  track?: number;
  disc?: number;
  /** In seconds. */
  duration?: number;
  /** In bits a second. */
  bitrate?: number;
  /** `2019-07-14T10:22:33`, as the camera's clock showed it. */
  taken?: string;
  camera?: string;
  width?: number;
  height?: number;
}
