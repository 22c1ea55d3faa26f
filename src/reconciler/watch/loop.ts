import { digest } from '../../base/digest.ts';
import { AlcoveError, problemOf, sentenceOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { inventoryFile } from '../../store/inventory.ts';
import { tryLock } from '../../store/lock.ts';
import { Executor } from '../pass/execute.ts';
import { stoppedFile } from '../machine/stopped.ts';
import { runPass, type Scoper } from '../pass/pass.ts';
import type { ResourcePlan } from '../pass/plan.ts';
import type { Part } from '../part.ts';
import { recordsOf } from '../desired/records.ts';
import type { Listener } from '../report.ts';
import { withFollowers } from '../pass/targets.ts';
import { Alarm } from './alarm.ts';
import { BackOff } from './back-off.ts';
import type { Feed, FeedState } from './feed.ts';
import { FileEvents } from './file-events.ts';
import { type Health, healthOf } from './health.ts';
import { MachineEvents } from './machine-events.ts';
import { writeWatchNote } from './source-status.ts';
import { type WatchOptions, WatchScope } from './watch-scope.ts';

/** A pass runs at least this often, to repair what no event has reported. */
const IDLE_MS = 30_000;
/** The same, while some watched file is on a file system that sends no events. */
const BLIND_MS = 5000;
/** How long to wait after a file's event, since a file is often written in several calls. */
const QUIET_MS = { manifest: 40, other: 5 };

export interface WatchListener extends Listener {
  /** A line for the log. */
  say(text: string): void;
  passEnded(health: Health): void;
}

/** The loop of `watch`. Events only ask for a pass, and each pass looks at everything afresh. */
export class Watch {
  readonly #paths: Paths;
  readonly #feed: Feed;
  readonly #listener: WatchListener;
  readonly #alarm = new Alarm();
  readonly #wake = (inMs = 0): void => this.#alarm.set(inMs);
  readonly #backOff = new BackOff(() => performance.now(), this.#wake);
  readonly #executor: Executor;
  readonly #scope: WatchScope;
  #plans: ResourcePlan[] = [];
  /** Resources on a share that does not answer. Observing one delays the pass by a time-out, so it is skipped until the time given. */
  readonly #hung = new Map<string, { until: number; plan: ResourcePlan }>();
  /** How many scans had ended at the last pass. */
  #scansEnded = 0;
  /** The present errors, and when they began. */
  #errors = { hash: '', since: 0 };
  #announcedCommit?: string;

  constructor(paths: Paths, feed: Feed, listener: WatchListener, options: WatchOptions = {}) {
    this.#paths = paths;
    this.#feed = feed;
    this.#listener = listener;
    this.#executor = new Executor(paths, listener, this.#backOff, this.#wake);
    this.#scope = new WatchScope(paths, feed, options, this.#wake);
  }

  /** Runs until `stop` is aborted. Mounts and links then stay up, and scans are ended. */
  async run(stop: AbortSignal): Promise<void> {
    const { source } = this.#feed;
    const release = await tryLock(this.#paths, `watch-${digest(source)}`);
    if (!release)
      throw new AlcoveError('refused', `${source} is being watched already`, {
        remedy: '`alcove status` names the process.',
      });
    const machine = new MachineEvents(this.#paths, this.#wake);
    const files = new FileEvents((path, isManifest) => this.#onFileEvent(path, isManifest), this.#wake);
    const wakeToStop = (): void => this.#wake();
    stop.addEventListener('abort', wakeToStop);
    try {
      this.#listener.say(`watching ${source}`);
      this.#feed.start?.(this.#wake, (line) => this.#listener.say(line));
      while (!stop.aborted) {
        const health = await this.#pass().catch((error: unknown) => ({
          errors: [problemOf(error)],
          waiting: [],
          warnings: [],
        }));
        this.#scheduleRetry(health);
        this.#listener.passEnded(health);
        machine.follow(this.#plans.flatMap((plan) => plan.parts));
        await files.follow(this.#feed.path, this.#watchedFiles(), readMountTable());
        this.#wake(files.hasBlindSpot ? BLIND_MS : IDLE_MS);
        await this.#alarm.wait();
      }
    } finally {
      stop.removeEventListener('abort', wakeToStop);
      machine.close();
      await Promise.all([files.close(), this.#feed.stop?.(), this.#executor.long.abortAll()]);
      await release();
    }
  }

  /** Asks the repository and retries every failure now. */
  lookAgain(): void {
    this.#backOff.resetBackOff();
    this.#hung.clear();
    this.#scope.lookAgain();
    this.#feed.refresh?.();
    this.#wake();
  }

  #parts(): Part[] {
    return this.#plans.flatMap((plan) => plan.parts.map(({ part }) => part));
  }

  #watchedFiles(): string[] {
    // These change when another process applies something, or takes something down.
    const shared = [inventoryFile(this.#paths), stoppedFile(this.#paths)];
    return [
      ...shared,
      ...this.#plans.flatMap((plan) => plan.watch ?? []),
      ...this.#parts().flatMap((part) => part.watch),
      ...this.#plans.flatMap((plan) => plan.parts.flatMap(({ verdict }) => verdict.watch ?? [])),
    ];
  }

  #onFileEvent(path: string, isManifest: boolean): void {
    this.#backOff.resetBackOff(this.#parts().filter((part) => part.watch.includes(path)));
    this.#wake(isManifest ? QUIET_MS.manifest : QUIET_MS.other);
  }

  async #pass(): Promise<Health> {
    let feedState: FeedState = {};
    const scoper: Scoper = (inventory) => {
      feedState = this.#feed.read();
      const { declared, refused, trouble } = feedState;
      writeWatchNote(this.#paths, {
        source: this.#feed.source,
        watcher: process.pid,
        pushes: this.#feed.pushes,
        refused,
        trouble: trouble && sentenceOf(trouble),
      });
      const { admission, targets } = this.#scope.of(inventory, declared);
      this.#announceCommit(admission && declared?.commit);
      // A hung resource is observed again when its time is up, or when something new is wanted of it.
      for (const [label, { until }] of this.#hung) {
        const isKept = targets.some(({ ref, intent }) => labelOf(ref) === label && intent.goal === 'keep');
        if (until <= performance.now() || !isKept || admission?.edits.has(label)) this.#hung.delete(label);
      }
      const hasNewData = this.#executor.long.ended > this.#scansEnded;
      this.#scansEnded = this.#executor.long.ended;
      const all = hasNewData ? withFollowers(targets, recordsOf(inventory)) : targets;
      return { admission, targets: all.filter(({ ref }) => !this.#hung.has(labelOf(ref))) };
    };
    const { admission, plans, acted, busy } = await runPass(this.#paths, scoper, this.#executor, this.#listener);
    this.#plans = [...plans, ...[...this.#hung.values()].map(({ plan }) => plan)];
    for (const plan of plans) {
      const problems = [plan.problem, ...plan.parts.map((part) => part.problem)];
      if (problems.some((problem) => problem?.code === 'timeout'))
        this.#hung.set(labelOf(plan.target.ref), { until: performance.now() + 2 * IDLE_MS, plan });
      for (const { verdict } of plan.parts)
        if (verdict.dueIn !== undefined && verdict.dueIn > 0) this.#wake(verdict.dueIn);
    }
    this.#feed.passEnded?.(plans, feedState.declared?.commit);
    if (acted) this.#wake();
    if (busy.length > 0) this.#wake(1000);
    return healthOf(this.#paths, { admission, plans: this.#plans }, feedState);
  }

  #announceCommit(commit: string | undefined): void {
    if (!commit || commit === this.#announcedCommit) return;
    this.#announcedCommit = commit;
    this.#listener.say(`commit ${commit.slice(0, 12)} is in force`);
  }

  /** An error's cause may go away with no event. So another pass follows, after as long as the errors have lasted. */
  #scheduleRetry({ errors }: Health): void {
    const hash = digest(errors);
    if (hash !== this.#errors.hash) this.#errors = { hash, since: performance.now() };
    if (errors.length > 0) this.#wake(Math.max(1000, performance.now() - this.#errors.since));
  }
}
