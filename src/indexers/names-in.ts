import { codeOf } from '../base/error.ts';
import { listNames } from '../base/bytes.ts';

/** What a disk that was pulled out, or a share that was lost, answers. */
const ABSENT = ['ENOENT', 'ENOTDIR', 'EACCES', 'EIO', 'ENOTCONN', 'EHOSTDOWN', 'ESTALE', 'ENODEV'];

/** The names in a folder, or none where it can't be reached. Blocks for as long as the file system does. */
export function namesIn(folder: string): string[] {
  try {
    return listNames(folder);
  } catch (error) {
    if (ABSENT.includes(codeOf(error) ?? '')) return [];
    throw error;
  }
}
