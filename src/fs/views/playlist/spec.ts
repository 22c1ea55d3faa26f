import type { Specs } from '../../../base/generated/specs.ts';
import type { FileType } from '../../../search/file-types.ts';

/** What a playlist's worker is told. `schema/Playlist.json` describes each field. */
export type PlaylistViewSpec = Omit<Specs['Playlist'], 'mount' | 'copyTo' | 'readOnly' | 'query'> & {
  query?: PlaylistQuery;
  /** Set if its entries are remembered, and found again after a move. `playlist` is its name. */
  moves?: { playlist: string; liveDatabases: string[] };
};

export type PlaylistQuery = NonNullable<Specs['Playlist']['query']> & {
  /** The declared ones among `type`. Default: those that have been applied. */
  fileTypes?: Record<string, FileType>;
  /** The real path of a folder whose files are left out. */
  outside?: string;
};
