import { createHash } from 'node:crypto';
import type { Entry } from '../../store/snapshot/entry.ts';
import { entryLine } from './entry-line.ts';
import { type ExportedScan, headerLine } from './header.ts';

/** An export, a piece at a time. Its last line has a checksum of the rest, which reveals a cut or a merge. */
export async function* exportText(
  name: string,
  scan: ExportedScan,
  entries: AsyncIterable<Entry[]> | Iterable<Entry[]>,
): AsyncGenerator<string> {
  const sum = createHash('sha256');
  const header = headerLine(name, scan);
  sum.update(header);
  yield header;
  let lines = 1;
  for await (const batch of entries) {
    const text = batch.map(entryLine).join('');
    sum.update(text);
    lines += batch.length;
    yield text;
  }
  yield `${JSON.stringify({ end: true, lines, sha256: sum.digest('hex') })}\n`;
}
