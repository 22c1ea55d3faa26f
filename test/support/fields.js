import { comparePaths } from '../../src/base/bytes.ts';
import { FieldsWriter } from '../../src/store/fields/write.ts';

/** Stores records, in any order, as the fields of an index's current scan. */
export async function storeFields(index, records, meta) {
  const writer = new FieldsWriter(index);
  await writer.add(records.toSorted((a, b) => comparePaths(a.path, b.path)));
  await writer.finish(index.scans[0].id, meta);
}
