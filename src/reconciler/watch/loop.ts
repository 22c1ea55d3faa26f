import { digest } from '../../base/digest.ts';
import { AlcoveError, problemOf, sentenceOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { inventoryFile } from '../../store/inventory.ts';
import { tryLock } from '../../store/lock.ts';
import { Executor } from '../pass/execute.ts';
import { lastFailure, readFailures } from '../machine/failures.ts';
import { stoppedFile } from '../machine/stopped.ts';
import { type Planned, runPass, type Scoper } from '../pass/pass.ts';
import type { ResourcePlan } from '../pass/plan.ts';
import { recordsOf } from '../desired/records.ts';
import { type Failure, failureOf, type Listener, type Report } from '../report.ts';
import { summarise } from '../pass/summarise.ts';
import { withFollowers } from '../pass/targets.ts';
import { Alarm } from './alarm.ts';
import { BackOff } from './back-off.ts';
import type { Feed, FeedState } from './feed.ts';
import { FileEvents } from './file-events.ts';
import { MachineEvents } from './machine-events.ts';
import { writeWatchNote } from './source-status.ts';
import { type WatchOptions, WatchScope } from './watch-scope.ts';

/** The slow timer, which heals whatever no event told of. */
const IDLE_MS = 30_000;
/** The same while some watched file can send no events. */
const BLIND_MS = 5000;
/** A file is often written in several calls. */
const QUIET_MS = { manifest: 40, other: 5 };

/** What is wrong or waiting after a pass. */
export interface Health extends Omit<Report, 'changes'> {
  /** Set while newer manifests are refused. */
  refusal?: string;
}

export interface WatchListener extends Listener {
  say(text: string): void;
  standing(standing: Health): void;
}

/** The loop. Events only ask for a pass, and each pass looks at everything afresh. */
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
  /** Resources on a share that does not answer. Each look costs the pass a time-out, so they sit out until the time given. */
  readonly #hung = new Map<string, { until: number; plan: ResourcePlan }>();
  #scansFollowed = 0;
  #errors = { hash: '', since: 0 };
  #commit?: string;
  #isStopping = false;

  constructor(paths: Paths, feed: Feed, listener: WatchListener, options: WatchOptions = {}) {
    this.#paths = paths;
    this.#feed = feed;
    this.#listener = listener;
    this.#executor = new Executor(paths, listener, this.#backOff, this.#wake);
    this.#scope = new WatchScope(paths, feed, options, this.#wake);
  }

  /** Runs until `stop`. Mounts and links stay up; scans are ended. */
  async run(): Promise<void> {
    const { source } = this.#feed;
    const release = await tryLock(this.#paths, `watch-${digest(source)}`);
    if (!release)
      throw new AlcoveError('refused', `${source} is being watched already`, {
        remedy: '`alcove status` names the process.',
      });
    const machine = new MachineEvents(this.#paths, this.#wake);
    const files = new FileEvents((path, isManifest) => {
      this.#backOff.resetBackOff(
        this.#plans.flatMap(({ parts }) => parts.map(({ part }) => part)).filter((part) => part.watch.includes(path)),
      );
      this.#wake(QUIET_MS[isManifest ? 'manifest' : 'other']);
    }, this.#wake);
    try {
      this.#listener.say(`watching ${source}`);
      this.#feed.start?.(this.#wake);
      while (!this.#isStopping) {
        this.#tell(
          await this.#pass().catch((error: unknown) => ({ errors: [problemOf(error)], waiting: [], warnings: [] })),
        );
        const parts = this.#plans.flatMap((plan) => plan.parts);
        // These two tell of what another process has applied.
        const shared = [inventoryFile(this.#paths), stoppedFile(this.#paths)];
        const watched = [
          ...shared,
          ...this.#plans.flatMap((plan) => plan.watch ?? []),
          ...parts.flatMap(({ part }) => part.watch),
        ];
        machine.follow(parts);
        await files.follow(this.#feed.path, watched, readMountTable());
        this.#wake(files.hasBlindSpot ? BLIND_MS : IDLE_MS);
        await this.#alarm.wait();
      }
    } finally {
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

  stop(): void {
    this.#isStopping = true;
    this.#wake();
  }

  async #pass(): Promise<Health> {
    let reading: FeedState = {};
    const scoper: Scoper = (inventory) => {
      const { refused, trouble } = (reading = this.#feed.read());
      writeWatchNote(this.#paths, {
        source: this.#feed.source,
        watcher: process.pid,
        refused,
        trouble: trouble && sentenceOf(trouble),
      });
      const { admission, targets } = this.#scope.of(inventory, reading.declared);
      this.#announceCommit(admission && reading.declared?.commit);
      for (const [label, { until }] of this.#hung) {
        const isKept = targets.some(({ ref, intent }) => labelOf(ref) === label && intent.goal === 'keep');
        if (until <= performance.now() || !isKept || admission?.edits.has(label)) this.#hung.delete(label);
      }
      const hasNewData = this.#scansFollowed < (this.#scansFollowed = this.#executor.long.ended);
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
    if (acted) this.#wake();
    if (busy.length > 0) this.#wake(1000);
    return healthOf(this.#paths, { admission, plans: this.#plans }, reading);
  }

  #announceCommit(commit: string | undefined): void {
    if (commit && commit !== this.#commit)
      this.#listener.say(`commit ${(this.#commit = commit).slice(0, 12)} is in force`);
  }

  /** What is wrong may be put right with no event, so it is looked at again, less often as it lasts. */
  #tell(standing: Health): void {
    const hash = digest(standing.errors);
    if (hash !== this.#errors.hash) this.#errors = { hash, since: performance.now() };
    if (standing.errors.length > 0) this.#wake(Math.max(1000, performance.now() - this.#errors.since));
    this.#listener.standing(standing);
  }
}

function healthOf(paths: Paths, { admission, plans }: Planned, { refused, trouble }: FeedState): Health {
  const { errors, waiting, warnings } = summarise(plans);
  const failures = readFailures(paths);
  const failed = plans
    .flatMap(({ parts }) => parts)
    .flatMap(({ part }): Failure[] => {
      const problem = lastFailure(failures, part);
      return problem ? [failureOf(part.owner, problem)] : [];
    });
  const what = refused?.commit ? `commit ${refused.commit.slice(0, 12)} is refused` : 'the manifests have errors';
  return {
    errors: [
      ...(trouble ? [trouble] : []),
      ...(refused?.errors ?? []),
      ...(admission?.errors ?? []),
      ...errors,
      ...failed,
    ],
    waiting: [...waiting, ...(admission?.waiting ?? [])],
    warnings,
    refusal: refused && `${what}; the last good ones stay in force`,
  };
}
