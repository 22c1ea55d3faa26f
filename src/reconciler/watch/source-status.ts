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
  /** The id of the process. */
  watcher?: number;
  /** Manifests that were not applied, and why. */
  refused?: { commit?: string; errors: Problem[] };
  /** Why the newest manifests can't be had. */
  trouble?: string;
}

export interface SourceStatus extends WatchNote {
  /** In force. */
  commit?: string;
}

type WatchNotes = Record<string, WatchNote>;

export function readSources(paths: Paths): SourceStatus[] {
  const { sources } = readInventory(paths);
  // What a watcher that has ended last saw may have been put right since.
  const notes = Object.values(readNote<WatchNotes>(paths, 'watches') ?? {}).filter(isWatched);
  const names = new Set([...Object.keys(sources), ...notes.map((note) => note.source)]);
  names.delete(ONE_OFF);
  return [...names]
    .sort()
    .map((source) => ({ source, ...notes.find((each) => each.source === source), commit: sources[source]?.commit }));
}

function isWatched({ watcher }: WatchNote): boolean {
  return watcher !== undefined && isRunning(watcher);
}

/** The caller holds the pass lock. */
export function writeWatchNote(paths: Paths, note: WatchNote): void {
  // A watcher's source changes with a link.
  const others = Object.entries(readNote<WatchNotes>(paths, 'watches') ?? {}).filter(
    ([, { source, watcher }]) => source === note.source || watcher !== note.watcher,
  );
  writeNote(paths, 'watches', { ...Object.fromEntries(others), [digest(note.source)]: note });
}
