import fs from 'node:fs';
import { unlessMissing } from '../../base/error.ts';
import { Follower, type FollowerHooks } from '../../indexers/database/live/follower.ts';
import type { WatchSettings } from '../../indexers/database/live/folder-watches.ts';
import { StoredNames } from '../../indexers/database/live/stored-names.ts';
import type { DatabaseRules } from '../../indexers/database/rules.ts';
import { appendToLog, type ChangeBatch, logFileOf, logStamp, readLog } from '../../store/changes/change-log.ts';

/** One scan of a database, the log of its changes, and the follower that finds more of them. */
export class FollowedScan {
  snapshot: string;
  readonly follower: Follower;
  /** While a fold runs: the batches that were saved after it began. */
  savedDuringFold: ChangeBatch[] | undefined;
  /** By `performance.now()`. */
  savedAt = 0;
  #logStamp: string | undefined;

  private constructor(snapshot: string, follower: Follower) {
    this.snapshot = snapshot;
    this.follower = follower;
    this.#logStamp = logStamp(snapshot);
  }

  static async open(
    snapshot: string,
    rules: DatabaseRules,
    watches: WatchSettings,
    hooks: FollowerHooks,
  ): Promise<FollowedScan> {
    const { batches, soundBytes } = readLog(snapshot);
    // Readers stop at a line that a kill has cut off, so nothing may be appended after one.
    const log = logFileOf(snapshot);
    if ((unlessMissing(() => fs.statSync(log).size) ?? 0) > soundBytes) fs.truncateSync(log, soundBytes);
    const names = await StoredNames.open(snapshot, batches);
    return new FollowedScan(snapshot, new Follower(rules, names, watches, hooks));
  }

  get names(): StoredNames {
    return this.follower.sync.names;
  }

  /** Whether readers are shown this scan, with the log as it was last written here. */
  isCurrent(snapshot: string): boolean {
    return snapshot === this.snapshot && logStamp(snapshot) === this.#logStamp;
  }

  /** Shows readers what has been found so far. It writes nothing if nothing has changed. */
  save(): void {
    const batch = this.names.takeBatch();
    if (!batch) return;
    appendToLog(this.snapshot, [batch]);
    this.#logStamp = logStamp(this.snapshot);
    this.savedDuringFold?.push(batch);
    this.savedAt = performance.now();
  }

  /** Goes on with another snapshot and its log. Unless that says the same as this one, call `compareAgain` too. */
  async moveTo(snapshot: string): Promise<void> {
    const names = await StoredNames.open(snapshot, readLog(snapshot).batches);
    await this.names.close();
    this.follower.sync.names = names;
    this.snapshot = snapshot;
    this.#logStamp = logStamp(snapshot);
  }

  close(): Promise<void> {
    this.follower.close();
    return this.names.close();
  }
}
