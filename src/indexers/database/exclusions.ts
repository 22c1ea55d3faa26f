import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { ignoreLines } from '../../formats/ignore-file.ts';
import { DIR, LINK } from '../../store/snapshot/block.ts';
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

/** What decides about the names in one folder, apart from the database's own settings. */
export interface RuledFolder {
  /** Its path in the database, and a slash. */
  prefix: string;
  /** The `ignore` rules of its root, and the length of that root's path and slash. Undefined on the way to a root. */
  root: { from: number; ignored: IgnoreRules | undefined } | undefined;
  exclusions: Exclusions | undefined;
}

/** Whether the rules let a name through. */
export function isWanted(
  rules: DatabaseRules,
  { root, prefix, exclusions }: RuledFolder,
  name: string,
  type: number,
): boolean {
  if (!root || (rules.ignoreHidden && name.startsWith('.')) || (rules.ignoreSymlinks && type === LINK)) return false;
  const verdict = root.ignored?.(prefix.slice(root.from) + name, type === DIR);
  return !(verdict ?? (exclusions && isExcluded(exclusions, prefix + name, type === DIR)));
}

function isExcluded(exclusions: Exclusions | undefined, path: string, isFolder: boolean): boolean {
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
