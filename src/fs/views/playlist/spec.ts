import type { FileType } from '../../../search/file-types.ts';

/** What a playlist's worker is told. `schema/Playlist.json` describes each field. */
export interface PlaylistViewSpec {
  query?: PlaylistQuery;
  lists: string[];
  rewrite: Record<string, string>;
  relativeLines: boolean;
  files: string[];
  symlinks: string[];
  present: 'files' | 'symlinks';
  followLinks: boolean;
  layout: 'flat' | 'tree';
  sidecars: string[];
  duplicates: 'rename' | 'last';
  names: 'original' | 'portable';
  numbered: boolean;
}

export interface PlaylistQuery {
  in: string[];
  patterns: string[];
  type: string[];
  /** The declared ones among `type`. Default: those that have been applied. */
  fileTypes?: Record<string, FileType>;
  ignoreCase: boolean;
  ignoreAccents: boolean;
  basename: boolean;
  syntax: 'regex' | 'fixed' | 'glob';
  collection?: string;
  facets: Record<string, string[]>;
  favorite: boolean;
  limit?: number;
}
