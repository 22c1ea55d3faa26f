import type { Paths } from '../base/paths.ts';
import { hasRecord, keysOf, valuesOf } from '../store/facets/read.ts';
import { deleteRecord, putRecord } from '../store/facets/write.ts';

/** What a device may do with facet records, by Peek's keys. */
export interface Records {
  has(key: string, value: string): boolean;
  values(key: string): string[];
  keysOf(value: string): string[];
  put(key: string, value: string): Promise<unknown>;
  /** Without a value, the whole key. */
  remove(key: string, value?: string): Promise<unknown>;
}

export function storedRecords(paths: Paths): Records {
  return {
    has: (key, value) => hasRecord(paths, key, value),
    values: (key) => valuesOf(paths, key),
    keysOf: (value) => keysOf(paths, value),
    put: (key, value) => putRecord(paths, key, value),
    remove: (key, value) => deleteRecord(paths, key, ...(value === undefined ? [] : [value])),
  };
}
