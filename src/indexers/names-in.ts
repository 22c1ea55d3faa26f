import fs from 'node:fs';
import { fromBytes, fsPath } from '../base/bytes.ts';
import { codeOf } from '../base/error.ts';

/** What a disk that was pulled out, or a share that was lost, answers. */
const ABSENT = ['ENOENT', 'ENOTDIR', 'EACCES', 'EIO', 'ENOTCONN', 'EHOSTDOWN', 'ESTALE', 'ENODEV'];

/** The names in a folder, or none where it can't be reached. Blocks for as long as the file system does. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(fsPath(folder), 'buffer').map((name) => fromBytes(name));
  } catch (error) {
    if (ABSENT.includes(codeOf(error) ?? '')) return [];
    throw error;
  }
}
