import type { CallOptions } from './call.ts';

export interface MetadataOptions extends CallOptions {
  /** A mirror of libretro-database's `metadat` folder. */
  from?: string;
  /** The folder to keep the files in. Default: `alcove/metadata` on a MiSTer's card. */
  to?: string;
  dryRun?: boolean;
}

export interface MetadataResult {
  /** The folder that holds the files. */
  folder: string;
  files: MetadataFile[];
  /** Who made the files, and their licence. */
  credit: string;
}

export interface MetadataFile {
  system: string;
  /** From `folder`. */
  path: string;
  /** `absent`: libretro has no such file. `failed`: any earlier copy is kept. `wanted`: only in a dry run. */
  state: 'fetched' | 'unchanged' | 'absent' | 'failed' | 'wanted';
  reason?: string;
}
