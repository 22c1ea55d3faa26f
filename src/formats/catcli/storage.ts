import type { Entry } from '../../store/snapshot/entry.ts';

/** What catcli and gocatcli call one indexed disk. */
export interface Storage {
  name: string;
  /** The `--meta` text. */
  description: string;
  /** Only gocatcli has them. */
  tags?: string[];
  /** Bytes of the disk. */
  free?: number;
  total?: number;
  /** Seconds since 1970. */
  indexedAt?: number;
  /** The root, then all below it in walk order, a batch at a time. */
  entries(): Iterable<Entry[]> | AsyncIterable<Entry[]>;
}

/** A catalog file that has been read to its end and found whole. */
export interface CatalogFile {
  tool: 'catcli' | 'gocatcli';
  /** In the file's order. Names can repeat. */
  storages: Storage[];
  /** Seconds since 1970. */
  created?: number;
  warnings: string[];
  /** Whether the file has data that `storages` lacks, which would be lost if the file were written again from them. */
  hasExtras: boolean;
}
