import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { shortenPath } from '../../base/paths.ts';
import { printable } from '../../base/quoting.ts';
import type { OperationContext } from '../operation.ts';

/** Every file that `setup` installs says so, and only such a file is replaced or removed. */
const MARK = 'Written by `alcove setup';

/** Tells the user what was done, or what to do next. */
export function say({ emit }: OperationContext, text: string): void {
  emit({ type: 'output', data: `${printable(text)}\n` });
}

/** A file from init/, with each `@NAME@` filled in. */
export function template(name: string, values: Record<string, string> = {}): string {
  return fs
    .readFileSync(join(packageRoot, 'init', name), 'utf8')
    .replace(/@([A-Z]+)@/g, (placeholder, key: string) => values[key] ?? placeholder);
}

/** Writes `text` to `path`, or removes the file if `text` is undefined. Says what it did, and returns whether anything changed. */
export function installFile(context: OperationContext, path: string, text: string | undefined, mode = 0o644): boolean {
  const shown = shortenPath(path, context.paths.home);
  const present = unlessMissing(() => fs.readFileSync(path, 'utf8'));
  if (present === text) {
    say(context, `${shown} is ${text === undefined ? 'not installed' : 'up to date'}`);
    return false;
  }
  if (present !== undefined && !present.includes(MARK)) {
    throw new AlcoveError('refused', `${path} was not written by Alcove`, { remedy: 'Move it away first.' });
  }
  if (text === undefined) {
    fs.rmSync(path);
  } else {
    refuseToLockOut(dirname(path));
    fs.mkdirSync(dirname(path), { recursive: true });
    sweepTemporaries(dirname(path));
    writeAtomic(path, text, mode);
  }
  say(context, `${text === undefined ? 'Removed' : 'Wrote'} ${shown}`);
  return true;
}
