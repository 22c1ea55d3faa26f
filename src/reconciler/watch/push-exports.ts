// `watch --git --push`: commits the exports that lag behind this machine's scans, on top of the commit in force.
// It keeps no state of its own. After a crash or a rejected push, the next pass finds what still lags.
import fs from 'node:fs';
import { hostname } from 'node:os';
import { join, relative } from 'node:path';
import { isWithin, realPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, type Problem, problemOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { counted } from '../../base/quantities.ts';
import { snapshotFile } from '../../store/indexes.ts';
import { runJob } from '../../workers/run-job.ts';
import { required } from '../part.ts';
import { outsidePass } from '../parts/catalog/commit.ts';
import type { CatalogObservation } from '../parts/catalog/observe.ts';
import { type LaggingExport, laggingExport } from '../parts/catalog/plan-export.ts';
import { descendFromFile, laterSideOf, takeFile } from '../parts/catalog/sync-export.ts';
import type { ResourcePlan } from '../pass/plan.ts';
import type { Contents } from './checkout.ts';
import type { Clone, RemoteRef } from './clone.ts';

function laggingExportsIn(plans: ResourcePlan[]): LaggingExport[] {
  return plans
    .filter(({ target }) => target.ref.kind === 'Catalog' && target.intent.goal === 'keep')
    .flatMap(({ parts }) => parts)
    .filter(({ part, observation }) => part.driver.sort === 'index' && observation !== undefined)
    .flatMap(({ observation }) => laggingExport(observation as CatalogObservation) ?? []);
}

export interface PushOutcome {
  /** Lines for the log. */
  done: string[];
  /** One catalog's failure does not hold up the others. */
  problems: Problem[];
  /** By this push, or by another that came first. The next pass then finds what still lags. */
  hasRemoteMoved: boolean;
}

/** A line of commits that is being made. */
interface Series {
  tip: string;
  done: string[];
  /** To be run once the remote has the commits. */
  afterPush: (() => Promise<void>)[];
}

export class ExportPusher {
  readonly #paths: Paths;
  readonly #clone: Clone;
  readonly #folder: string;
  readonly #signal: AbortSignal;
  /** The latest export of each catalog, so that a push that keeps failing does not write it again each time. */
  readonly #blobs = new Map<string, { key: string; id: string }>();
  /** What the latest pass found, and in which commit. */
  #lagging: { exports: LaggingExport[]; commit: string | undefined } = { exports: [], commit: undefined };
  #laggingKey = '';

  constructor(paths: Paths, clone: Clone, folder: string, signal: AbortSignal) {
    this.#paths = paths;
    this.#clone = clone;
    this.#folder = folder;
    this.#signal = signal;
  }

  /** Takes note of what a pass found. Returns whether there is something new to push. */
  note(plans: ResourcePlan[], commit: string | undefined): boolean {
    const exports = laggingExportsIn(plans);
    const key = digest([commit, exports.map(({ index, fields }) => [index.scans[0]?.id, fields])]);
    const isNew = key !== this.#laggingKey;
    this.#lagging = { exports, commit };
    this.#laggingKey = key;
    return isNew && exports.length > 0;
  }

  /** `ref` is what the remote has now. Nothing is pushed unless that is in force, and a pass has seen it. */
  async push(inForce: Contents, ref: RemoteRef): Promise<PushOutcome | undefined> {
    const { exports, commit } = this.#lagging;
    if (exports.length === 0 || commit !== inForce.commit) return undefined;
    const branch = await this.#clone.branchOf(ref);
    if (ref.id !== commit) return undefined;
    const series: Series = { tip: inForce.commit, done: [], afterPush: [] };
    const problems: Problem[] = [];
    for (const lagging of exports) {
      try {
        await this.#add(series, lagging, this.#pathInRepository(lagging, inForce));
      } catch (error) {
        this.#signal.throwIfAborted();
        const problem = problemOf(error);
        problems.push({ ...problem, message: `Catalog/${lagging.index.name} is not pushed: ${problem.message}` });
      }
    }
    if (series.tip === commit) return { done: [], problems, hasRemoteMoved: false };
    try {
      await this.#clone.push(series.tip, branch);
    } catch (error) {
      if ((await this.#clone.lookUp(branch)).id === commit) throw error;
      return { done: [], problems, hasRemoteMoved: true };
    }
    for (const finish of series.afterPush) await finish();
    return { done: series.done, problems, hasRemoteMoved: true };
  }

  /** If two scans have diverged, the later one becomes current. Both end up in the repository's history. */
  async #add(series: Series, lagging: LaggingExport, path: string): Promise<void> {
    const { index, file, hasDiverged } = lagging;
    const work = outsidePass(this.#paths, undefined, this.#signal);
    const isOursLater = !hasDiverged || laterSideOf(index, file) === 'local';
    const ours = hasDiverged && isOursLater ? await descendFromFile(index, file, work) : index;
    const entries = counted(ours.scans[0]?.entries ?? 0, 'entry', 'entries');
    const message = `Record a scan of ${index.name}\n\n${entries}, from ${hostname()}.`;
    const base = series.tip;
    const tip = await this.#clone.commitFile(base, path, await this.#blobOf({ ...lagging, index: ours }), message);
    if (isOursLater) {
      series.tip = tip;
      series.done.push(`pushed the export of Catalog/${index.name}`);
      return;
    }
    series.tip = await this.#clone.commitTreeOf(base, tip, `Keep the later scan of ${index.name}`);
    series.done.push(`pushed an earlier scan of Catalog/${index.name} into the history, and took the later one`);
    series.afterPush.push(() => takeFile(index, file, work));
  }

  #pathInRepository({ file }: LaggingExport, { entries }: Contents): string {
    const top = realPath(join(this.#folder, 'tree'));
    if (!isWithin(file.real, top)) throw new AlcoveError('refused', `${file.path} lies outside the repository`);
    const path = relative(top, file.real);
    const [submodule] = entries.find(([above, type]) => type === 'submodule' && isWithin(path, above)) ?? [];
    if (submodule === undefined) return path;
    throw new AlcoveError('refused', `${path} lies in the submodule ${submodule}`, {
      remedy: 'Keep exports in the outer repository.',
    });
  }

  async #blobOf({ index, fields }: LaggingExport): Promise<string> {
    const { name, folder } = index;
    const scan = required(index.scans[0], 'a scan');
    const key = digest([scan.id, fields]);
    const known = this.#blobs.get(name);
    if (known?.key === key && (await this.#clone.has(known.id))) return known.id;
    const file = join(this.#folder, 'outgoing.jsonl');
    fs.rmSync(file, { force: true });
    try {
      const order = { file, name, snapshot: snapshotFile(folder, scan) };
      await runJob('write-export', order, { signal: this.#signal, subject: `the export of ${name}` });
      const id = await this.#clone.store(file);
      this.#blobs.set(name, { key, id });
      return id;
    } finally {
      fs.rmSync(file, { force: true });
    }
  }
}
