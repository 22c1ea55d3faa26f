// Which disk each `copyTo` is bound to. A record is named after the target and not the playlist, so it outlives a rename.
import { join } from 'node:path';
import { digest } from '../base/digest.ts';
import type { Paths } from '../base/paths.ts';
import type { Binding } from './catalog/records.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';

const FORMAT = 1;

/** A path, or a folder of a disk that is known by its UUID or label. */
export type CopyTarget = string | { uuid?: string; label?: string; path?: string };

function fileOf(paths: Paths, target: CopyTarget): string {
  const key =
    typeof target === 'string' ? target : [target.uuid ?? '', target.label ?? '', join('/', target.path ?? '')];
  return join(paths.data, 'targets', `${digest(key)}.json`);
}

/** Throws `damaged` or `newer-format`. */
export function readTargetBinding(paths: Paths, target: CopyTarget): Binding | undefined {
  return readJsonFile<{ binding: Binding }>(fileOf(paths, target), FORMAT)?.binding;
}

export function writeTargetBinding(paths: Paths, target: CopyTarget, binding: Binding): void {
  writeJsonFile(fileOf(paths, target), FORMAT, { target, binding });
}
