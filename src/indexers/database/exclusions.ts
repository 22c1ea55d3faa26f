import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { ignoreLines } from '../../formats/ignore-file.ts';
import { type IgnoreRules, ignoreRules } from '../walk/ignore-rules.ts';
import type { DatabaseRules } from './rules.ts';

/** A later one overrides an earlier one. */
export const IGNORE_FILES = ['.gitignore', '.ignore'];
const LARGEST_IGNORE_FILE = 4 << 20;

/** The ignore files in force in a folder, the nearest first. `from` is the length of the path that each counts from. */
export interface Exclusions {
  rules: IgnoreRules;
  from: number;
  outer: Exclusions | undefined;
}

/** The names of the ignore files that a database obeys, in rising order of precedence. */
export function ignoreFilesOf({ gitignore, ignoreFiles = [] }: DatabaseRules): string[] {
  return [...(gitignore ? IGNORE_FILES : []), ...ignoreFiles];
}

export function isExcluded(exclusions: Exclusions | undefined, path: string, isFolder: boolean): boolean {
  for (let each = exclusions; each; each = each.outer) {
    const verdict = each.rules(path.slice(each.from), isFolder);
    if (verdict !== undefined) return verdict;
  }
  return false;
}

/** Adds the rules of an ignore file. One that can't be read, or is a FIFO or a device, has none. */
export function withIgnoreFile(outer: Exclusions | undefined, file: string, from: number): Exclusions | undefined {
  try {
    const stats = fs.statSync(fsPath(file));
    if (!stats.isFile() || stats.size > LARGEST_IGNORE_FILE) return outer;
    return { rules: ignoreRules(ignoreLines(fs.readFileSync(fsPath(file))))!, from, outer };
  } catch {
    return outer;
  }
}
