// Notes are small facts that processes share until the next reboot. They live in the runtime folder, so they cause no writes to an SD card.
import fs from 'node:fs';
import { join } from 'node:path';
import { abandon, temporaryFor } from '../base/atomic-write.ts';
import { unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { bootId } from '../base/processes.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../base/runtime-folder.ts';

export function noteFile(paths: Paths, name: string): string {
  return join(runtimeFolder(paths), `${name}.note`);
}

export function readNote<T>(paths: Paths, name: string): T | undefined {
  const text = unlessMissing(() => fs.readFileSync(noteFile(paths, name), 'utf8'));
  // The runtime folder may be on a disk, and so outlive a reboot.
  const [boot, json] = text?.split('\n') ?? [];
  return json && boot === bootId() ? (JSON.parse(json) as T) : undefined;
}

/** Writes the note, unless it already holds this value. Undefined removes it. */
export function writeNote(paths: Paths, name: string, value: unknown): void {
  const file = noteFile(paths, name);
  if (value === undefined) return fs.rmSync(file, { force: true });
  const text = `${bootId()}\n${JSON.stringify(value)}`;
  if (unlessMissing(() => fs.readFileSync(file, 'utf8')) === text) return;
  const temporary = temporaryFor(file);
  try {
    fs.writeFileSync(temporary, text, { mode: RUNTIME_FILE_MODE });
    fs.renameSync(temporary, file);
  } catch (error) {
    throw abandon(temporary, file, error);
  }
}
