// Gathers a playlist with its moved entries. All that reads users' files or searches the indexes is done by jobs, so a
// mount stays small and quick.
import { setTimeout as sleep } from 'node:timers/promises';
import { digest } from '../../base/digest.ts';
import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import type { OnProgress } from '../../base/progress.ts';
import { shellWord } from '../../base/quoting.ts';
import { gather, type Gathered } from '../../fs/views/playlist/gather.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import { EntryTracker, hasAnyChanged, type NewPlace, type Stray } from '../../fs/views/playlist/tracker.ts';
import type { LostEntry, Move } from '../../indexers/entries/find-moved.ts';
import type { EntryToRemember } from '../../indexers/entries/remember.ts';
import { EntryIdentities, identitiesFile, readIdentities } from '../../store/entry-identities.ts';
import { type JobOptions, runJob } from '../run-job.ts';
import { type IndexStamps, indexStamper } from './index-news.ts';

/** Each job ends with a write, so a kill costs no more than this many files. */
const ENTRIES_PER_JOB = 10_000;
/** How many identities of entries that are no longer listed may stay, beyond one for each that is. */
const MOST_UNLISTED = 10_000;
/** A gathering reports no progress, and a long one on a share takes minutes. */
const GATHER_STALL_MS = 30 * 60_000;

export interface RecordOrder {
  paths: Paths;
  name: string;
  spec: PlaylistViewSpec;
  mountPath: string | undefined;
  moves: Move[];
}

export interface Followed extends Gathered {
  /** It has more entries than `mostNoted`. */
  isLong: boolean;
  /** Records the entries that are new or have changed. It writes nothing if there are none. Call it once. */
  remember: (options?: JobOptions) => Promise<void>;
}

export interface FollowOptions extends JobOptions {
  /** With false, only the moves that have been recorded are followed. */
  search?: boolean;
  /** With more entries than this, `remember` has a job gather them again, so that this process need not keep them. */
  mostNoted?: number;
  /** How long to wait for a search. One that takes longer goes on, and `onLateMoves` is called if it finds anything. */
  waitMs?: number;
  onLateMoves?: () => void;
  /** Is given a list that fills with the entries that are not where they say. A later list replaces an earlier one. */
  onStrays?: (strays: Stray[]) => void;
}

export class MoveFollower {
  readonly #paths: Paths;
  readonly #name: string;
  readonly #file: string;
  /** What searches have found, until it has been recorded. */
  readonly #moves: Map<number, Move>;
  /** Stands for the entries and the indexes of the last search, which would find nothing new if it were made again. */
  #lastSearch: string | undefined;
  #searching: Promise<unknown> = Promise.resolve();
  #searchProblem: string | undefined;

  constructor(paths: Paths, name: string, moves: Move[] = []) {
    this.#moves = new Map(moves.map((move) => [move.key, move]));
    this.#paths = paths;
    this.#name = name;
    this.#file = identitiesFile(paths, name);
  }

  async gather(spec: PlaylistViewSpec, mountPath: string | undefined, options: FollowOptions = {}): Promise<Followed> {
    const { identities, warning, isWritable } = this.#read();
    const gatherOnce = async (): Promise<{ gathered: Gathered; tracker: EntryTracker }> => {
      const strays: Stray[] = [];
      options.onStrays?.(strays);
      const onStray = options.onStrays && ((stray: Stray) => strays.push(stray));
      const tracker = new EntryTracker(identities, this.#moves, { onStray, mostNoted: options.mostNoted });
      return { gathered: await gather(spec, this.#paths, mountPath, tracker), tracker };
    };
    let result = await gatherOnce();
    const lostPaths = result.tracker.lost.map(([, path]) => path);
    const stamper = lostPaths.length > 0 && options.search !== false ? indexStamper(this.#paths, lostPaths) : undefined;
    const stamps: IndexStamps = stamper?.() ?? new Map<string, string>();
    const hasPlacesToLook = stamps.size > 0 || result.tracker.lost.some(([key]) => identities.get(key)?.movedTo);
    if (stamper && hasPlacesToLook && (await this.#search(result.tracker.lost, stamps, options)))
      result = await gatherOnce();

    const { gathered, tracker } = result;
    const notes = [warning, tracker.lost.length > 0 ? this.#searchProblem : undefined, this.#advice(tracker)];
    gathered.report.warnings.unshift(...notes.filter((note) => note !== undefined));
    const remember = tracker.isFull
      ? this.#rememberInJob.bind(this, spec, mountPath)
      : this.#remember.bind(this, tracker);
    const stale = orChangedMove(gathered.stale, tracker.newPlaces);
    return {
      ...gathered,
      isLong: tracker.isFull,
      stale: stamper && tracker.lost.length > 0 ? orIndexNews(stale, stamper, stamps) : stale,
      remember: isWritable ? remember : () => Promise.resolve(),
    };
  }

  /** A playlist is shown even if its identities can't be read. */
  #read(): { identities: EntryIdentities; warning?: string; isWritable: boolean } {
    try {
      return { identities: readIdentities(this.#file), isWritable: true };
    } catch (error) {
      const warning = `entries that have moved can't be found again: ${sentenceOf(problemOf(error))}`;
      return { identities: new EntryIdentities(), warning, isWritable: codeOf(error) === 'damaged' };
    }
  }

  #advice({ moved }: EntryTracker): string | undefined {
    if (moved === 0) return undefined;
    return `\`alcove repair ${shellWord(this.#name)}\` writes the new paths into the list`;
  }

  /** Says whether anything was found in time. */
  async #search(lost: LostEntry[], stamps: IndexStamps, options: FollowOptions): Promise<boolean> {
    const search = searchId(lost, stamps);
    if (search === this.#lastSearch) return false;
    this.#lastSearch = search;
    // A search that is still running is not joined by a second.
    const searching = this.#searching.then(() => this.#runSearch(lost, stamps, options));
    this.#searching = searching.catch(() => undefined);
    if (options.waitMs === undefined) return searching;
    const inTime = await Promise.race([searching, sleep(options.waitMs, undefined, { ref: false })]);
    if (inTime === undefined) void searching.then((hasFound) => hasFound && options.onLateMoves?.());
    return inTime ?? false;
  }

  async #runSearch(lost: LostEntry[], stamps: IndexStamps, options: FollowOptions): Promise<boolean> {
    try {
      const order = { paths: this.#paths, file: this.#file, lost };
      const moves = await runJob('find-moved', order, { ...options, subject: 'the search for moved entries' });
      for (const move of moves) this.#moves.set(move.key, move);
      const found = new Set(moves.map(({ key }) => key));
      const stillLost = lost.filter(([key]) => !found.has(key));
      this.#lastSearch = searchId(stillLost, stamps);
      this.#searchProblem = undefined;
      return moves.length > 0;
    } catch (error) {
      options.signal?.throwIfAborted();
      this.#searchProblem = sentenceOf(problemOf(error));
      return false;
    }
  }

  async #rememberInJob(spec: PlaylistViewSpec, mountPath: string | undefined, options: JobOptions = {}): Promise<void> {
    const moves = [...this.#moves.values()];
    const order = { paths: this.#paths, name: this.#name, spec, mountPath, moves };
    await runJob('record-playlist', order, { ...options, stallMs: GATHER_STALL_MS, subject: 'the playlist' });
    for (const move of moves) if (this.#moves.get(move.key) === move) this.#moves.delete(move.key);
  }

  async #remember(tracker: EntryTracker, options: JobOptions = {}): Promise<void> {
    const record = async (entries: EntryToRemember[], keepOnly?: number[]): Promise<void> => {
      const order = { file: this.#file, entries, keepOnly };
      await runJob('remember-entries', order, { ...options, subject: 'an entry of the playlist' });
      for (const [key, path] of entries) if (this.#moves.get(key)?.path === path) this.#moves.delete(key);
    };
    const batch: EntryToRemember[] = [];
    for await (const entry of tracker.unrecorded()) {
      batch.push(entry);
      if (batch.length === ENTRIES_PER_JOB) await record(batch.splice(0));
    }
    const keepOnly = tracker.keysToKeep(MOST_UNLISTED);
    if (batch.length > 0 || keepOnly) await record(batch, keepOnly);
  }
}

/** The job `record-playlist`. */
export async function recordPlaylist(
  { paths, name, spec, mountPath, moves }: RecordOrder,
  onProgress: OnProgress,
): Promise<void> {
  // Only what is listed is recorded. Under this layout no tags are looked up, and a broken list costs only itself.
  const listed = { ...spec, query: undefined, sidecars: [], layout: 'lists' };
  const followed = await new MoveFollower(paths, name, moves).gather(listed, mountPath, { search: false });
  await followed.remember({ onProgress });
}

function searchId(lost: LostEntry[], stamps: IndexStamps): string {
  return digest([lost.map(([key]) => key), [...stamps]]);
}

function orChangedMove(stale: Gathered['stale'], places: Map<number, NewPlace>): Gathered['stale'] {
  return async () => {
    const reason = await stale();
    if (reason !== undefined) return reason;
    return (await hasAnyChanged(places.values())) ? 'an entry that had moved has changed' : undefined;
  };
}

/** A function of its own, so that the closure keeps neither the tracker nor the identities alive. */
function orIndexNews(stale: Gathered['stale'], stamper: () => IndexStamps, before: IndexStamps): Gathered['stale'] {
  return async () => {
    const reason = await stale();
    if (reason !== undefined) return reason;
    const [label] = [...stamper()].find(([each, stamp]) => before.get(each) !== stamp) ?? [];
    return label && `${label} may know where its missing entries are`;
  };
}
