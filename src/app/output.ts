import fs from 'node:fs';
import { replaceFile } from '../base/atomic-write.ts';
import { fsPath } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { resolvePath } from '../base/paths.ts';
import { realPath } from '../base/real-path.ts';
import type { OperationContext } from './operation.ts';

const GATHER = 65_536;

/** Writes a document to a file, which appears only once it is whole; with `-` or no file, to standard output. */
export async function writeOutput(
  pieces: AsyncIterable<string>,
  file: string | undefined,
  context: OperationContext,
): Promise<void> {
  if (file === undefined || file === '-' || file === '/dev/stdout') {
    for await (const piece of pieces) context.emit({ type: 'output', data: piece });
    return;
  }
  const path = resolvePath(file, context.cwd, context.paths.home);
  const stats = unlessMissing(() => fs.statSync(fsPath(path)));
  // Renaming would put a file in the place of a device, a pipe or a link.
  if (stats && !stats.isFile()) return fill(path, pieces);
  const real = stats ? realPath(path) : path;
  await replaceFile(real, (temporary) => fill(temporary, pieces));
  context.emit({ type: 'note', text: `Wrote ${file}.` });
}

async function fill(path: string, pieces: AsyncIterable<string>): Promise<void> {
  const fd = fs.openSync(fsPath(path), 'w');
  try {
    let text = '';
    for await (const piece of pieces) {
      if ((text += piece).length < GATHER) continue;
      fs.writeFileSync(fd, text);
      text = '';
    }
    fs.writeFileSync(fd, text);
  } finally {
    fs.closeSync(fd);
  }
}
