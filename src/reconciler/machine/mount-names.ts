// A mount's source in the mount table says whose it is. One that the user has named has a note in the data folder instead.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { digest } from '../../base/digest.ts';
import { unlessMissing } from '../../base/error.ts';
import type { Mount } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';

type NamedMount = Pick<Mount, 'path' | 'source'>;

function noteFile({ data }: Paths, { path, source }: NamedMount): string {
  return join(data, 'mount-names', digest([path, source]));
}

/** Call it before mounting. `usualSource` is what the source would be if the mount had no name. */
export function noteMountName(paths: Paths, mount: NamedMount, usualSource: string): void {
  const file = noteFile(paths, mount);
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  sweepTemporaries(dirname(file));
  writeAtomic(file, usualSource);
}

/** Undefined if this data folder gave no mount that name. */
export function usualSourceOf(paths: Paths, mount: NamedMount): string | undefined {
  return unlessMissing(() => fs.readFileSync(noteFile(paths, mount), 'utf8'));
}

export function forgetMountName(paths: Paths, mount: NamedMount): void {
  fs.rmSync(noteFile(paths, mount), { force: true });
}
