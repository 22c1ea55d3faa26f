// Favourites, recent plays and imported facets, as Peek's records: a key and a file's name. `alcove db` and `peek db`
// are the front ends.
import { resolve } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { counted } from '../../base/quantities.ts';
import type { readFacetFile } from '../../formats/facets/facet-file.ts';
import type { FacetRecord } from '../../store/facets/keys.ts';
import { countTakenOff, recordsUnder, valuesOf } from '../../store/facets/read.ts';
import { deleteRecord, deleteUnder, putRecord, putRecords, restoreUnder } from '../../store/facets/write.ts';
import type { OperationContext } from '../operation.ts';

export { keysOf, recordsUnder } from '../../store/facets/read.ts';
export type { FacetRecord };

/** A key's records, or with no key every record. */
export function recordsOf(paths: Paths, key: string | undefined): Iterable<FacetRecord> {
  return key === undefined ? recordsUnder(paths) : valuesOf(paths, key).map((value) => [key, value]);
}

/** What comes between the prefix and the next slash in the keys that have the prefix, once each. */
export function slicesUnder(paths: Paths, prefix: string): Set<string> {
  const slices = new Set<string>();
  for (const [key] of recordsUnder(paths, prefix)) {
    const [slice = ''] = key.slice(prefix.length).split('/');
    slices.add(slice);
  }
  return slices;
}

/** Whether some key has this prefix, or sorts after it. */
export function hasKeyFrom(paths: Paths, prefix: string): boolean {
  const [first] = recordsUnder(paths, prefix);
  if (first) return true;
  for (const [key] of recordsUnder(paths)) {
    if (key >= prefix) return true;
  }
  return false;
}

export async function addRecord({ paths }: OperationContext, key: string, value: string): Promise<void> {
  if (!key || !value) throw new AlcoveError('usage', 'a key or a value is empty');
  await putRecord(paths, key, value);
}

/** Deletes one record, or with no value all of the key's. */
export function removeRecord(context: OperationContext, key: string, value: string | undefined): Promise<void> {
  const values = value === undefined ? [] : [value];
  return notingImported(context, key, () => deleteRecord(context.paths, key, ...values));
}

/** Deletes the records of every key that has the prefix, and returns them. */
export async function removeUnder(context: OperationContext, prefix: string): Promise<FacetRecord[]> {
  // An unset shell variable must not delete every favourite.
  if (!prefix) {
    throw new AlcoveError('usage', 'an empty prefix would delete every record', {
      remedy: 'Give `fav/`, `rec/` or `has/`.',
    });
  }
  const records = [...recordsUnder(context.paths, prefix)];
  await notingImported(context, prefix, () => deleteUnder(context.paths, prefix));
  return records;
}

/** Runs a deletion. If that reaches imported records, a note says that the next import will not bring them back. */
async function notingImported(
  context: OperationContext,
  prefix: string,
  remove: () => Promise<unknown>,
): Promise<void> {
  const before = countTakenOff(context.paths, prefix);
  await remove();
  const count = countTakenOff(context.paths, prefix) - before;
  if (count === 0) return;
  const text = `${counted(count, 'imported record')} taken off for good; \`alcove db restore\` undoes that.`;
  context.emit({ type: 'note', text });
}

/** Brings back the imported records that were deleted, and returns how many there were. */
export async function restoreImported({ paths }: OperationContext, prefix: string): Promise<number> {
  const count = countTakenOff(paths, prefix);
  await restoreUnder(paths, prefix);
  return count;
}

/** Adds a file's records to a collection, once. */
export async function importRecords(
  { paths, cwd, emit }: OperationContext,
  collection: string,
  file: string,
  options: Parameters<typeof readFacetFile>[1],
): Promise<{ records: number; rows: number }> {
  if (!/^[^/]+$/.test(collection)) throw new AlcoveError('usage', `"${collection}" can't be a collection's name`);
  const { readFacetFile } = await import('../../formats/facets/facet-file.ts');
  const { table, rows, warnings } = await readFacetFile(resolve(cwd, file), options);
  for (const warning of warnings) emit({ type: 'warning', text: `${file}: ${warning}` });
  function* records(): Generator<FacetRecord> {
    for (const key of table.keys.keys()) {
      for (const name of table.get(key)) yield [`has/${collection}/${key.replaceAll('\n', ', ')}`, name];
    }
  }
  await putRecords(paths, records());
  return { records: table.size, rows };
}
