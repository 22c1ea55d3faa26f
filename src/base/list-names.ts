import fs from 'node:fs';
import { fromBytes, fsPath } from './bytes.ts';

/** The names in a folder, with every byte kept. */
export function listNames(folder: string): string[] {
  return fs.readdirSync(fsPath(folder), 'buffer').map((name) => fromBytes(name));
}
