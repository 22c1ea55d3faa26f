// The view of the loaded core takes a lone open of a game for a play, and inotify does not say who opened it. So Alcove's
// other processes leave a note before they read a cue sheet, a zip or a ROM in that core's folder.
import os from 'node:os';
import { digest } from '../base/digest.ts';
import type { Paths } from '../base/paths.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { playsFrom } from './folder-names.ts';
import { loadedCore } from './loaded-core.ts';

/** The view decides about an open well within this time. */
const NOTE_HOLDS_SECONDS = 3;

interface BackgroundRead {
  path: string;
  /** Seconds since boot. */
  at: number;
}

/** Returns a function to call with a file's path from the games folder, before it is opened. */
export async function backgroundReader(paths: Paths, { serves }: { serves?: string }): Promise<(path: string) => void> {
  if (serves === undefined || !playsFrom(await loadedCore(paths.misterRoot), serves)) return () => undefined;
  return (path) => writeNote(paths, noteOf(serves), { path, at: os.uptime() } satisfies BackgroundRead);
}

/** Only the last file is noted, since of several opens in a row only the last can pass for a play. */
export function wasReadInBackground(paths: Paths, serves: string, path: string): boolean {
  const read = readNote<BackgroundRead>(paths, noteOf(serves));
  return read?.path === path && os.uptime() - read.at < NOTE_HOLDS_SECONDS;
}

function noteOf(serves: string): string {
  return `reading-${digest(serves)}`;
}
