// The worker of a database with `refresh: live`. It waits for a scan, compares that with the disk, and then follows changes.
import { setTimeout as sleep } from 'node:timers/promises';
import { digest } from '../../base/digest.ts';
import { problemOf, sentenceOf } from '../../base/error.ts';
import { stallTimeout } from '../../base/installation.ts';
import { counted } from '../../base/quantities.ts';
import { garbageDropper } from '../../base/v8-tuning.ts';
import { ignoreFilesOf } from '../../indexers/database/exclusions.ts';
import type { DatabaseRules } from '../../indexers/database/rules.ts';
import { watchLimit } from '../../indexers/watch/watcher.ts';
import { readIndex, snapshotFile } from '../../store/indexes.ts';
import type { Health, Service, WorkerOrder } from '../protocol.ts';
import type { Log } from '../serve-worker.ts';
import { Chore, MINUTE_MS } from './chore.ts';
import { type ChoreContext, foldLog, type LockNames, readTags, refreshFolders } from './jobs.ts';
import { FollowedScan } from './followed-scan.ts';
import { MediaQueue } from './media-queue.ts';
import { warningsOf } from './warnings.ts';

export interface LiveSettings {
  rules: DatabaseRules;
  media?: boolean;
  locks: LockNames;
  /** How many live databases share the watches that Alcove allows itself. */
  liveDatabases: number;
}

/** How often it looks for a new scan, a new mount or a replaced root. That reads a few small things, and writes none. */
const LOOK_EVERY_MS = 500;
/** How long events gather before their folders are listed. It grows to the longest while the listing is slow. */
const GATHER_MS = { least: 30, most: 250 };
/** While many new folders are read, what has been found is saved this often. */
const SLICE_MS = 150;
/** How long each chore rests, given how long it took. */
const RESTS = {
  fold: (tookMs: number) => 4 * tookMs,
  /** Compares the folders that have no watch: in whole minutes, and for at most a twentieth of the time. */
  timer: (tookMs: number) => Math.ceil((20 * tookMs + 1) / MINUTE_MS) * MINUTE_MS,
  /** Compares those of them that are new, such as a share that has just been mounted. */
  firstLook: (tookMs: number) => 10 * tookMs,
  media: () => 0,
};
const RETRY_MS = 10_000;
/** A log is folded in once it has this many changes, or a hundredth of the entries if that is more, and the disk is quiet. */
const FOLD_FROM = 2000;
const QUIET_MS = 3000;
/** While changes go on, it may grow this many times as long. */
const BUSY_FACTOR = 10;
/** From this size on, a database takes no watches if it can do without. */
const FANOTIFY_FROM_ENTRIES = 50_000;
/** Whoever starts the worker waits at most this long for the first comparison. */
const START_WAIT_MS = 10_000;

export class LiveDatabase implements Service<LiveSettings> {
  readonly finished: Promise<void>;
  readonly #order: WorkerOrder;
  readonly #log: Log;
  readonly #stopping = new AbortController();
  readonly #dropGarbage = garbageDropper();
  #settings: LiveSettings;
  #followed: FollowedScan | undefined;
  /** The follower must begin anew, because events were lost or the settings have changed. */
  #mustRestart = false;
  #isCatchingUp = true;
  #lastTask: Promise<unknown> = Promise.resolve();
  #wake: () => void = () => undefined;
  readonly #chores: Record<keyof typeof RESTS, Chore>;
  readonly #media = new MediaQueue();
  #failure: string | undefined;

  constructor(order: WorkerOrder<unknown, LiveSettings>, log: Log) {
    this.#order = order;
    this.#settings = order.spec;
    this.#log = log;
    const chore = (name: keyof typeof RESTS): Chore => new Chore(RESTS[name], log);
    this.#chores = { fold: chore('fold'), timer: chore('timer'), firstLook: chore('firstLook'), media: chore('media') };
    this.finished = this.#run();
  }

  /** Resolves when the database has been compared with the disk. A very large one goes on with that in the background. */
  async started(): Promise<void> {
    const end = performance.now() + Math.min(START_WAIT_MS, stallTimeout() / 4);
    while (this.#isCatchingUp && !this.#failure && this.#wantedScan() && performance.now() < end) await sleep(10);
  }

  health(): Health {
    const follower = this.#followed?.follower;
    const ofFolders = follower ? warningsOf(follower, this.#chores.timer.restMs, this.#mostWatches()) : [];
    const failures = Object.values(this.#chores).map((chore) => chore.failure);
    const warnings = [...failures.filter((failure) => failure !== undefined), ...ofFolders];
    if (!this.#wantedScan()) return { waiting: true, detail: 'waits for a scan', warnings };
    if (this.#failure) return { waiting: true, detail: `not following changes: ${this.#failure}`, warnings: [] };
    return { detail: this.#isCatchingUp ? 'comparing with the disk' : 'following changes', warnings };
  }

  reload(settings: LiveSettings): Promise<void> {
    this.#settings = settings;
    this.#restart();
    return Promise.resolve();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake();
    return this.finished;
  }

  async #run(): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      const start = performance.now();
      await this.#inTurn(() => this.#step().catch((error: unknown) => this.#fail(error)));
      const follower = this.#followed?.follower;
      if (follower?.isReadingNewFolders) continue;
      const tookMs = performance.now() - start;
      if (!follower?.hasWork && !this.#mustRestart) await this.#waitForWork(this.#failure ? RETRY_MS : LOOK_EVERY_MS);
      // Resting as long as the work took leaves the processor to whoever is making the changes.
      if (follower?.hasWork) await sleep(Math.min(GATHER_MS.most, GATHER_MS.least + tookMs));
    }
    await Promise.all(Object.values(this.#chores).flatMap((chore) => chore.running ?? []));
    await this.#inTurn(() => this.#close());
  }

  #waitForWork(mostMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.#stopping.signal.aborted ? 0 : mostMs);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Whatever changes the stored names takes its turn here. */
  #inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.#lastTask.then(task);
    this.#lastTask = result.catch(() => undefined);
    return result;
  }

  async #step(): Promise<void> {
    const scan = this.#wantedScan();
    if (this.#mustRestart || !scan) await this.#close();
    if (!scan) return;
    if (this.#followed && this.#followed.snapshot !== scan.snapshot) {
      await this.#followed.moveTo(scan.snapshot);
      this.#followed.follower.compareAgain();
      this.#beginCatchingUp();
    }
    // Something else has changed or removed the log.
    if (!this.#followed?.isCurrent(scan.snapshot)) await this.#close();
    this.#followed ??= await this.#open(scan.snapshot, scan.entries);
    const { follower } = this.#followed;
    follower.checkSurroundings();
    await follower.work(SLICE_MS);
    this.#followed.save();
    if (follower.isReadingNewFolders) return;
    if (this.#isCatchingUp)
      this.#log(`following changes to ${counted(this.#followed.names.entries, 'entry', 'entries')}`);
    this.#isCatchingUp = false;
    this.#failure = undefined;
    this.#startChores(this.#followed);
    if (this.#settings.media) this.#startReadingTags();
    if (!follower.hasWork) this.#dropGarbage();
  }

  /** Undefined unless the current scan was made by these rules. The reconciler then makes one. */
  #wantedScan(): { snapshot: string; entries: number } | undefined {
    try {
      const index = readIndex(this.#order.paths, { kind: 'Database', name: this.#order.owner.name });
      const scan = index?.scans[0];
      if (!scan || scan.rulesHash !== digest(this.#settings.rules)) return undefined;
      return { snapshot: snapshotFile(index.folder, scan), entries: scan.entries };
    } catch {
      return undefined;
    }
  }

  #beginCatchingUp(): void {
    this.#isCatchingUp = true;
    this.#chores.timer.notBefore = 0;
    this.#media.addAll();
  }

  #open(snapshot: string, entries: number): Promise<FollowedScan> {
    this.#beginCatchingUp();
    const { rules, media = false } = this.#settings;
    const watches = {
      mostWatches: this.#mostWatches(),
      prefersFanotify: entries >= FANOTIFY_FROM_ENTRIES,
      wantsWrites: media || ignoreFilesOf(rules).length > 0,
    };
    return FollowedScan.open(snapshot, rules, watches, {
      onFiles: media ? (folder, names) => this.#media.addFiles(folder, names) : undefined,
      onRemoved: media ? (path, wasFile) => this.#media.addRemoval(path, wasFile) : undefined,
      onWork: () => this.#wake(),
      onOverflow: () => {
        if (!this.#mustRestart) this.#log('changes came faster than they could be read; comparing with the disk');
        this.#restart();
      },
    });
  }

  #restart(): void {
    this.#mustRestart = true;
    this.#wake();
  }

  async #close(): Promise<void> {
    const followed = this.#followed;
    this.#followed = undefined;
    this.#mustRestart = false;
    await followed?.close();
  }

  async #fail(error: unknown): Promise<void> {
    const failure = sentenceOf(problemOf(error));
    if (failure !== this.#failure) this.#log(failure);
    this.#failure = failure;
    await this.#close();
  }

  /** One at a time, because a fold takes away the snapshot that the others read. */
  #startChores(followed: FollowedScan): void {
    const { fold, timer, firstLook } = this.#chores;
    if (fold.running ?? timer.running ?? firstLook.running) return;
    const { follower, names } = followed;
    const context = this.#choreContext();
    const isQuiet = performance.now() - followed.savedAt >= QUIET_MS;
    const foldFrom = Math.max(FOLD_FROM, names.entries / 100) * (isQuiet ? 1 : BUSY_FACTOR);
    if (fold.isDue && names.changeCount >= foldFrom) {
      fold.start(() => foldLog(followed, context));
    } else if (timer.isDue) {
      follower.retryUnreadable();
      follower.newlyUnfollowed.clear();
      firstLook.failure = undefined;
      timer.start(() => refreshFolders(followed, [...follower.unfollowed], context));
    } else if (firstLook.isDue && follower.newlyUnfollowed.size > 0) {
      const folders = [...follower.newlyUnfollowed];
      follower.newlyUnfollowed.clear();
      firstLook.start(() => refreshFolders(followed, folders, context));
    }
  }

  #startReadingTags(): void {
    const { media } = this.#chores;
    if (!media.isDue) return;
    if (media.failure) this.#media.addAll();
    const change = this.#media.take();
    if (change) media.start(() => readTags(change, this.#choreContext()));
  }

  #choreContext(): ChoreContext {
    const { paths, owner } = this.#order;
    return {
      ...this.#settings,
      paths,
      ref: { kind: 'Database', name: owner.name },
      signal: this.#stopping.signal,
      whileResting: (followed, work) =>
        this.#inTurn(async () => {
          try {
            if (followed === this.#followed) await work();
          } catch (error) {
            // After a failed write, what is in memory is ahead of the log.
            await this.#fail(error);
          }
        }),
    };
  }

  /** Other programs break when the user's watches run out, so all live databases together take at most half. */
  #mostWatches(): number {
    return Math.floor(watchLimit() / 2 / this.#settings.liveDatabases);
  }
}
