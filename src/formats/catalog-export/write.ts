import { createHash } from 'node:crypto';
import type { FieldStore } from '../../store/fields/store.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { entryLine, type ExportedEntry } from './entry-line.ts';
import { type ExportedScan, headerLine } from './header.ts';

/** Undefined if there are no fields to export. */
export function fieldsDigest(fields: FieldStore | undefined): string | undefined {
  return fields?.meta.digest as string | undefined;
}

function withFields(entry: Entry, store: FieldStore): ExportedEntry {
  const record = entry.type === 'file' && !entry.member ? store.get(entry.path, entry) : undefined;
  return record ? { ...entry, fields: record.fields ?? {} } : entry;
}

/** An export, a piece at a time. Its last line has a checksum of the rest, which reveals a cut or a merge. */
export async function* exportText(
  name: string,
  scan: ExportedScan,
  entries: AsyncIterable<Entry[]> | Iterable<Entry[]>,
  fields?: FieldStore,
): AsyncGenerator<string> {
  const sum = createHash('sha256');
  const media = fieldsDigest(fields);
  const header = headerLine(name, { ...scan, media });
  sum.update(header);
  yield header;
  let lines = 1;
  for await (const batch of entries) {
    const text = (fields && media ? batch.map((entry) => withFields(entry, fields)) : batch).map(entryLine).join('');
    sum.update(text);
    lines += batch.length;
    yield text;
  }
  yield `${JSON.stringify({ end: true, lines, sha256: sum.digest('hex') })}\n`;
}
