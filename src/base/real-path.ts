import fs from 'node:fs';
import { fromBytes, fsPath } from './bytes.ts';

/** A path with its links followed. The native call, because Node's own loses bytes that are not UTF-8. */
export function realPath(path: string): string {
  return fromBytes(fs.realpathSync.native(fsPath(path), 'buffer'));
}
