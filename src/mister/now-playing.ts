// The game that is running, as a core's worker tells it to serial links. The file is in the runtime folder, off the card.
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { writeAtomic } from '../base/atomic-write.ts';
import { unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../base/runtime-folder.ts';

export interface Playing {
  core: string;
  game: string;
  /** Of a game that a launcher starts: when that was, in seconds since boot. */
  launchedAt?: number;
}

/** A launcher's core has given its name within this time. */
const LAUNCH_SECONDS = 10;

/** Whether the game's core may still be on its way. */
export function isBeingLaunched({ launchedAt = -Infinity }: Playing): boolean {
  return os.uptime() - launchedAt < LAUNCH_SECONDS;
}

export function playingFile(paths: Paths): string {
  return join(runtimeFolder(paths), 'playing');
}

export function readPlaying(file: string): Playing | undefined {
  const text = unlessMissing(() => fs.readFileSync(file, 'utf8'));
  return text ? (JSON.parse(text) as Playing) : undefined;
}

export function writePlaying(file: string, playing: Playing): void {
  writeAtomic(file, JSON.stringify(playing), RUNTIME_FILE_MODE);
}

export function clearPlaying(file: string): void {
  fs.rmSync(file, { force: true });
}
