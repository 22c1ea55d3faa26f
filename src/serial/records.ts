import type { Places } from '../base/places.ts';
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

export function storedRecords(places: Places): Records {
  return {
    has: (key, value) => hasRecord(places, key, value),
    values: (key) => valuesOf(places, key),
    keysOf: (value) => keysOf(places, value),
    put: (key, value) => putRecord(places, key, value),
    remove: (key, value) => deleteRecord(places, key, ...(value === undefined ? [] : [value])),
  };
}
