import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { lz4Blocks } from './lz4.ts';

/** The paths in a `db.lz4`, a batch at a time and in no order. */
export function* lolcatePaths(file: string): Generator<string[]> {
  let rest = Buffer.alloc(0);
  for (const block of lz4Blocks(fs.readFileSync(fsPath(file)), file)) {
    const bytes = Buffer.concat([rest, block]);
    const end = bytes.lastIndexOf('\n');
    rest = bytes.subarray(end + 1);
    if (end >= 0) yield fromBytes(bytes, 0, end).split('\n');
  }
  if (rest.length > 0) throw new AlcoveError('bad-input', 'the list of paths is cut off', { position: { file } });
}
