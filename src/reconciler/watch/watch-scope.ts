import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Inventory } from '../../store/inventory.ts';
import { admit, type Admission, type Declared, enclosingSource, sourceBehind } from '../desired/admit.ts';
import { readStopped, setStopped } from '../machine/stopped.ts';
import type { Scope } from '../pass/pass.ts';
import { recordsOf } from '../desired/records.ts';
import { targetOf } from '../pass/targets.ts';
import type { Feed } from './feed.ts';

/** Pruning needs two equal reads this far apart, because an editor or a checkout may remove a file for a moment. */
const SETTLE_MS = 250;
/** How often to repeat an observation that needs a walk of a folder. */
const COSTLY_MS = 10 * 60_000;

export interface WatchOptions {
  force?: boolean;
  adopt?: boolean;
  resume?: boolean;
}

/** Decides what each pass of `watch` is about. */
export class WatchScope {
  readonly #paths: Paths;
  readonly #feed: Feed;
  readonly #wake: (inMs: number) => void;
  #options: WatchOptions;
  #lastRead?: { hash: string; at: number };
  #askedAt = 0;

  constructor(paths: Paths, feed: Feed, options: WatchOptions, wake: (inMs: number) => void) {
    this.#paths = paths;
    this.#feed = feed;
    this.#options = { force: options.force, adopt: options.adopt, resume: options.resume };
    this.#wake = wake;
  }

  /** Called under the pass lock. Without `declared`, the source's resources are kept as the inventory has them. */
  of(inventory: Inventory, declared: Declared | undefined): Scope {
    const admission = this.#admit(inventory, declared);
    const after = admission?.inventory ?? inventory;
    const records = recordsOf(after);
    const named = declared?.source ?? this.#feed.source;
    const source = sourceBehind(after, this.#feed.path) ?? enclosingSource(after, named) ?? named;
    const own = records.filter((record) => record.source === source);
    if (this.#options.resume) setStopped(this.#paths, own, false);
    // --resume and --force count only once: for the first pass, and for the first manifests that are admitted.
    this.#options = { ...this.#options, resume: false, force: this.#options.force && !admission };
    const stopped = readStopped(this.#paths);
    const targets = own.map((record) => targetOf(record, records));
    const observedSince = Math.max(this.#askedAt, performance.now() - COSTLY_MS);
    for (const target of targets) {
      if (target.intent.goal !== 'keep') continue;
      target.intent = { ...target.intent, observedSince, background: true };
      // After `alcove down` a resource stays unmounted, but its data is still kept up to date.
      if (stopped.has(labelOf(target.ref))) target.only ??= 'data';
    }
    return { admission, targets };
  }

  /** Makes the next pass repeat even the costly observations. */
  lookAgain(): void {
    this.#askedAt = performance.now();
  }

  /** Gives nothing if the manifests would prune something and have not yet stayed the same for `SETTLE_MS`. */
  #admit(inventory: Inventory, declared: Declared | undefined): Admission | undefined {
    const hash = digest(declared?.resources ?? null);
    if (hash !== this.#lastRead?.hash) this.#lastRead = { hash, at: performance.now() };
    if (!declared) return undefined;
    const admission = admit(inventory, declared, this.#paths.host, { ...this.#options, unattended: true });
    const leavingIn = ({ resources }: Inventory): string[] => resources.filter((record) => record.leaving).map(labelOf);
    const wouldPrune =
      admission.waiting.length > 0 ||
      leavingIn(admission.inventory).some((label) => !leavingIn(inventory).includes(label));
    const settlesInMs = this.#lastRead.at + SETTLE_MS - performance.now();
    if (!wouldPrune || settlesInMs <= 0) return admission;
    this.#wake(settlesInMs);
    return undefined;
  }
}
