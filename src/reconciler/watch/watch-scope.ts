import { digest } from '../../base/digest.ts';
import type { Places } from '../../base/places.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Inventory } from '../../store/inventory.ts';
import { admit, type Admission, type Declared, enclosingSource } from '../admit.ts';
import { readHold, setHold } from '../hold.ts';
import type { Scope } from '../pass.ts';
import { recordsOf } from '../records.ts';
import { targetOf } from '../targets.ts';

/** How far apart the two equal reads must be that allow pruning. An editor or a checkout removes files for a moment. */
const SETTLE_MS = 250;

export interface WatchOptions {
  force?: boolean;
  adopt?: boolean;
  resume?: boolean;
}

/** Decides what each pass of `watch` is about. */
export class WatchScope {
  readonly #places: Places;
  readonly #source: string;
  readonly #wake: (inMs: number) => void;
  #options: WatchOptions;
  #lastRead?: { hash: string; at: number };

  constructor(places: Places, source: string, options: WatchOptions, wake: (inMs: number) => void) {
    this.#places = places;
    this.#source = source;
    this.#options = { force: options.force, adopt: options.adopt, resume: options.resume };
    this.#wake = wake;
  }

  /** Called under the pass lock. Without `declared`, the source's resources are kept as the inventory has them. */
  of(inventory: Inventory, declared: Declared | undefined): Scope {
    const admission = this.#admit(inventory, declared);
    const records = recordsOf(admission?.inventory ?? inventory);
    const source = enclosingSource(inventory, this.#source) ?? this.#source;
    const own = records.filter((record) => record.source === source);
    if (this.#options.resume) setHold(this.#places, own, false);
    this.#options = { ...this.#options, resume: false, force: this.#options.force && !admission };
    const hold = readHold(this.#places);
    const targets = own.map((record) => targetOf(record, records));
    for (const target of targets)
      if (target.intent.goal === 'keep' && hold.has(labelOf(target.ref))) target.only ??= 'data';
    return { admission, targets };
  }

  #admit(inventory: Inventory, declared: Declared | undefined): Admission | undefined {
    const hash = digest(declared?.resources ?? null);
    if (hash !== this.#lastRead?.hash) this.#lastRead = { hash, at: performance.now() };
    if (!declared) return undefined;
    const admission = admit(inventory, declared, this.#places.host, { ...this.#options, unattended: true });
    const leaving = ({ resources }: Inventory): string[] => resources.filter((record) => record.leaving).map(labelOf);
    const wouldPrune =
      admission.waiting.length > 0 || leaving(admission.inventory).some((label) => !leaving(inventory).includes(label));
    const unsettled = this.#lastRead.at + SETTLE_MS - performance.now();
    if (!wouldPrune || unsettled <= 0) return admission;
    this.#wake(unsettled);
    return undefined;
  }
}
