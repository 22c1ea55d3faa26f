// Keeps the entries of a mounted playlist recorded, and reloads the mount when a live database shows where they have gone.
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { watchFolders } from '../../base/watch-folders.ts';
import { gather, type Gathered } from '../../fs/views/playlist/gather.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import type { ViewContext } from '../../fs/views/view.ts';
import { isLogName } from '../../store/changes/change-log.ts';
import { indexFolder } from '../../store/indexes.ts';
import { type Followed, MoveFollower } from './move-follower.ts';

/** How long a mount or a reload waits for a search, and for its entries to be recorded. Both then go on behind it. */
const SEARCH_WAIT_MS = 10_000;
const RECORD_WAIT_MS = 2000;
/** A playlist with more entries than this is mounted before they are recorded. */
const MOST_RECORDED_FIRST = 5000;
/** After a check, the next waits this long, or this many times as long as the check took. */
const LEAST_REST_MS = 500;
const REST_FACTOR = 20;

export class MountedEntries {
  readonly #askForReload: () => void;
  #unwatchLogs: (() => void) | undefined;
  #follower: MoveFollower | undefined;
  #recording = new AbortController();
  #recordLater: (() => unknown) | undefined;
  #stale: Gathered['stale'] | undefined;
  #isCheckWanted = false;
  #isChecking = false;

  constructor(askForReload: () => void) {
    this.#askForReload = askForReload;
  }

  async gather(spec: PlaylistViewSpec, context: ViewContext): Promise<Gathered> {
    const { paths, mountPath } = context;
    const watchLogs = this.#watchLogs.bind(this, paths, spec.moves?.liveDatabases ?? []);
    watchLogs();
    if (!spec.moves) return gather(spec, paths, mountPath);
    this.#follower ??= new MoveFollower(paths, spec.moves.playlist);
    const options = { waitMs: SEARCH_WAIT_MS, onLateMoves: this.#askForReload, mostNoted: MOST_RECORDED_FIRST };
    const { remember, isLong, ...gathered } = await this.#follower.gather(spec, mountPath, options);

    this.#recording.abort();
    this.#recording = new AbortController();
    const record = recorder(remember, this.#recording.signal, (line) => context.log(line));
    this.#recordLater = isLong ? record : undefined;
    if (!this.#recordLater) await Promise.race([record(), sleep(RECORD_WAIT_MS, undefined, { ref: false })]);
    this.#stale = gathered.stale;
    return { ...gathered, stale: this.#afterEachCheck(gathered.stale, watchLogs) };
  }

  /** Each pass asks whether the view is stale. The first to ask is the one that waits for the mount. */
  #afterEachCheck(stale: Gathered['stale'], watchLogs: () => void): Gathered['stale'] {
    return async () => {
      const reason = await stale();
      watchLogs();
      if (this.#recordLater) setTimeout(this.#recordLater, LEAST_REST_MS);
      this.#recordLater = undefined;
      return reason;
    };
  }

  /** A live database may be declared along with the playlist, and have no folder yet. So each check calls this again. */
  #watchLogs(paths: Paths, databases: string[]): void {
    const folders = databases.map((name) => indexFolder(paths, { kind: 'Database', name }));
    const unwatchEarlier = this.#unwatchLogs;
    this.#unwatchLogs = watchFolders(folders, (name) => {
      if (isLogName(name)) this.#checkSoon();
    });
    unwatchEarlier?.();
  }

  #checkSoon(): void {
    this.#isCheckWanted = true;
    if (!this.#isChecking) void this.#checkWhileWanted();
  }

  async #checkWhileWanted(): Promise<void> {
    this.#isChecking = true;
    while (this.#isCheckWanted) {
      this.#isCheckWanted = false;
      const start = performance.now();
      const reason = await Promise.resolve(this.#stale?.()).catch(() => undefined);
      if (reason !== undefined) this.#askForReload();
      await sleep(Math.max(LEAST_REST_MS, REST_FACTOR * (performance.now() - start)), undefined, { ref: false });
    }
    this.#isChecking = false;
  }
}

function recorder(remember: Followed['remember'], signal: AbortSignal, log: ViewContext['log']): () => Promise<void> {
  return () =>
    remember({ signal }).catch((error: unknown) => {
      if (codeOf(error) !== 'cancelled') log(`could not record its entries: ${sentenceOf(problemOf(error))}`);
    });
}
