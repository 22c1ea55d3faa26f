// The one way in which an operation writes a document that the user asked for: a graph, a page, an export.
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { replaceFile } from '../base/atomic-write.ts';
import { fromBytes, fsPath, realPath } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { resolvePath } from '../base/paths.ts';
import { type TextPieces, writeAndClose, writePieces } from '../base/write-pieces.ts';
import type { OperationContext } from './operation.ts';

/** These paths stand for a file that the caller has open. If it were replaced, the caller would keep the old one. */
const OPEN_DESCRIPTOR = /^\/(dev\/std(out|err)$|dev\/fd\/|proc\/\w+\/fd\/)/;

export interface OutputOptions {
  /** The mode of a new file, before the umask. Default: 0666. A file that is replaced keeps its mode and owner. */
  newFileMode?: number;
  /** Creates the folders above a new file. */
  makeFolders?: boolean;
  /** Is given the real path of a file that is about to be replaced, and throws to keep that file. */
  checkReplaceable?: (file: string, stats: fs.Stats) => void;
  /** The note for the user once a file is written, or false for none. Default: "Wrote FILE." */
  note?: string | false;
}

/**
 * Writes a document to a file, which appears only once it is whole. A device or a pipe is written in place. With `-`
 * or no file, the document goes to standard output, as `output` events.
 */
export async function writeOutput(
  document: TextPieces,
  file: string | undefined,
  context: OperationContext,
  { newFileMode = 0o666, makeFolders, checkReplaceable, note = `Wrote ${file}.` }: OutputOptions = {},
): Promise<void> {
  const pieces = untilAborted(document, context.signal);
  if (file === undefined || file === '-' || file === '/dev/stdout') {
    for await (const piece of pieces) context.emit({ type: 'output', data: piece });
    return;
  }
  const path = resolvePath(file, context.cwd, context.paths.home);
  const stats = unlessMissing(() => fs.statSync(fsPath(path)));
  const isWrittenInPlace = OPEN_DESCRIPTOR.test(path) || (stats !== undefined && !stats.isFile());
  if (isWrittenInPlace) return writeAndClose(fs.openSync(fsPath(path), 'a'), pieces);

  // A link stays a link: the file that it leads to is replaced.
  const target = stats ? realPath(path) : endOfLinks(path);
  if (stats) checkReplaceable?.(target, stats);
  else if (makeFolders) fs.mkdirSync(fsPath(dirname(target)), { recursive: true });
  await replaceFile(target, (temporary) => writePieces(temporary, target, pieces, newFileMode));
  if (note !== false) context.emit({ type: 'note', text: note });
}

/** Where a missing file would be made: `path` itself, unless that is a link. A loop of links has failed the `stat` already. */
function endOfLinks(path: string): string {
  if (!unlessMissing(() => fs.lstatSync(fsPath(path)))?.isSymbolicLink()) return path;
  const target = fromBytes(fs.readlinkSync(fsPath(path), 'buffer'));
  return endOfLinks(resolve(realPath(dirname(path)), target));
}

async function* untilAborted(pieces: TextPieces, signal: AbortSignal): AsyncGenerator<string> {
  for await (const piece of pieces) {
    signal.throwIfAborted();
    yield piece;
  }
}
