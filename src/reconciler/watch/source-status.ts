import { digest } from '../../base/digest.ts';
import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { isRunning } from '../../base/processes.ts';
import { readInventory } from '../../store/inventory.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import { ONE_OFF } from '../desired/records.ts';

/** What `watch` knows of its source. */
export interface WatchNote {
  source: string;
  /** The process id of that `watch`. */
  watcher?: number;
  /** Set under `--push`. */
  pushes?: boolean;
  /** Manifests that were not applied, and why. */
  refused?: { commit?: string; errors: Problem[] };
  /** Why the newest manifests can't be fetched or read. */
  trouble?: string;
}

export interface SourceStatus extends WatchNote {
  /** The commit in force, for a git source. */
  commit?: string;
}

type WatchNotes = Record<string, WatchNote>;

export function readSources(paths: Paths): SourceStatus[] {
  const { sources } = readInventory(paths);
  const notes = notesOfRunningWatchers(paths);
  const names = new Set([...Object.keys(sources), ...notes.map((note) => note.source)]);
  names.delete(ONE_OFF);
  return [...names].sort().map((source) => {
    const note = notes.find((each) => each.source === source);
    return { source, ...note, commit: sources[source]?.commit };
  });
}

/** Whether a `watch` follows this source now. */
export function isWatched(paths: Paths, source: string): boolean {
  return notesOfRunningWatchers(paths).some((note) => note.source === source);
}

/** The sources whose exports a running `watch` pushes. */
export function pushedSources(paths: Paths): string[] {
  return notesOfRunningWatchers(paths).flatMap(({ source, pushes }) => (pushes ? [source] : []));
}

/** The note of a watcher that has ended is left out: the errors that it saw may have been fixed since. */
function notesOfRunningWatchers(paths: Paths): WatchNote[] {
  return Object.values(readWatchNotes(paths)).filter(({ watcher }) => watcher !== undefined && isRunning(watcher));
}

function readWatchNotes(paths: Paths): WatchNotes {
  return readNote<WatchNotes>(paths, 'watches') ?? {};
}

/** The caller must have the pass lock. */
export function writeWatchNote(paths: Paths, note: WatchNote): void {
  // If a link to the manifest folder is pointed elsewhere, the watcher's source changes. Its note on the old one is dropped.
  const kept = Object.entries(readWatchNotes(paths)).filter(
    ([, { source, watcher }]) => source === note.source || watcher !== note.watcher,
  );
  writeNote(paths, 'watches', { ...Object.fromEntries(kept), [digest(note.source)]: note });
}
