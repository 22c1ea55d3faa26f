import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { shortenPath } from '../../base/paths.ts';
import type { Context } from '../command.ts';

/** Every file that `setup` installs says so, and only such a file is replaced or removed. */
const MARK = 'Written by `alcove setup';

/** A file from init/, with each `@NAME@` filled in. */
export function template(name: string, values: Record<string, string> = {}): string {
  return fs
    .readFileSync(join(packageRoot, 'init', name), 'utf8')
    .replace(/@([A-Z]+)@/g, (_all, key: string) => values[key]!);
}

/** Makes `path` hold `text`, or with undefined removes it. Says what it did, and returns whether that was anything. */
export function installFile(
  { terminal, paths }: Context,
  path: string,
  text: string | undefined,
  mode = 0o644,
): boolean {
  const shown = terminal.show(shortenPath(path, paths.home));
  const present = unlessMissing(() => fs.readFileSync(path, 'utf8'));
  if (present === text) {
    terminal.line(`${shown} is ${text === undefined ? 'not installed' : 'up to date'}`);
    return false;
  }
  if (present !== undefined && !present.includes(MARK)) {
    throw new AlcoveError('refused', `${path} was not written by Alcove`, { remedy: 'Move it away first.' });
  }
  if (text === undefined) {
    fs.rmSync(path);
  } else {
    fs.mkdirSync(dirname(path), { recursive: true });
    writeAtomic(path, text, mode);
  }
  terminal.line(`${text === undefined ? 'Removed' : 'Wrote'} ${shown}`);
  return true;
}
