// How a file stands under a policy. It depends only on the file's own name and on its holders, so it is worked out once
// for each such pair. What counts as a copy on another disk is decided by `countCopies`, as for `coverage`.
import { countCopies, type StoredName } from '../compare/count-copies.ts';
import { onDifferentDisks, type Region } from '../compare/disk-map.ts';
import type { Census, Own } from './census.ts';
import type { Holders } from './holders.ts';
import type { PolicyDisk, PolicyOrder } from './policy.ts';

export interface Tally {
  copies: number;
  /** The selectors of `require` that it fails. */
  unmet: string[];
  /** How many copies it lacks, in all and for each requirement, added up. 0 if the policy is met. */
  gap: number;
}

export class Standing {
  readonly own: Own;
  readonly holders: Holders;
  /** The copies that count now. */
  readonly tally: Tally;
  /** The disks from which the file can be read, its own first. */
  readonly sources: PolicyDisk[];
  readonly #rules: Rules;
  readonly #planned: StoredName[];
  /** The gap that further copies must close. A doubt about the file's own disk is for `verify` or `update` to end. */
  readonly #gapToFill: number;
  readonly #after = new Map<Region, Standing>();

  constructor(own: Own, holders: Holders, rules: Rules, planned: StoredName[] = []) {
    this.own = own;
    this.holders = holders;
    this.#rules = rules;
    this.#planned = planned;
    const ownDisk = rules.diskOf(own.name);
    const isOwnSound = ownDisk !== undefined && own.doubt !== 'rotted' && own.doubt !== 'unseen';
    const trusted = holders.names.filter((name) => !rules.diskOf(name)?.distrust);
    // A guessed hash may be another file's, whose copies are no copies of this one.
    this.tally = rules.tally(own, isOwnSound && !ownDisk.distrust, own.doubt === 'unconfirmed' ? [] : trusted);
    this.#gapToFill = rules.tally(own, isOwnSound, [...trusted, ...planned]).gap;
    const readable = [...(isOwnSound ? [own.name] : []), ...holders.names];
    this.sources = own.doubt === 'unhashed' ? [] : [...new Set(readable.flatMap((name) => rules.diskOf(name) ?? []))];
  }

  /** Whether a further copy is wanted, and could be made. */
  get wantsCopy(): boolean {
    return this.#gapToFill > 0 && this.sources.length > 0;
  }

  /** How it would stand with a copy in this region. */
  after(region: Region): Standing {
    let next = this.#after.get(region);
    if (!next) {
      const isHeld = this.holders.names.some((name) => name.region === region);
      const planned = [...this.#planned, { region, marks: {} }];
      next = isHeld ? this : new Standing(this.own, this.holders, this.#rules, planned);
      this.#after.set(region, next);
    }
    return next;
  }

  /** By how much a copy in this region would narrow the gap. */
  gainFrom(region: Region): number {
    return this.wantsCopy ? this.#gapToFill - this.after(region).#gapToFill : 0;
  }
}

class Rules {
  readonly #order: PolicyOrder;
  readonly #disks: Map<string, PolicyDisk>;

  constructor(order: PolicyOrder) {
    this.#order = order;
    this.#disks = new Map(order.disks.map((disk) => [disk.index.name, disk]));
  }

  diskOf({ region }: StoredName): PolicyDisk | undefined {
    return this.#disks.get(region.name);
  }

  tally(own: Own, ownCounts: boolean, copies: StoredName[]): Tally {
    const { disks, elsewhere } = countCopies(own.name, ownCounts, copies);
    const counted = [...(ownCounts ? [own.name] : []), ...elsewhere].map(({ region }) => region);
    const tally: Tally = { copies: disks, unmet: [], gap: Math.max(0, this.#order.copies - disks) };
    for (const { selector, copies: wanted, names } of this.#order.require) {
      const lacking = wanted - onDifferentDisks(counted.filter(({ name }) => names.includes(name))).length;
      if (lacking <= 0) continue;
      tally.unmet.push(selector);
      tally.gap += lacking;
    }
    return tally;
  }
}

/** The standing of each file of a census, by its number. */
export function standingsOf(census: Census, order: PolicyOrder): Standing[] {
  const rules = new Rules(order);
  const known = new Map<Own, Map<Holders, Standing>>();
  return Array.from({ length: census.files }, (_, file) => {
    const own = census.ownOf(file);
    const holders = census.holdersOf(file);
    let ofOwn = known.get(own);
    if (!ofOwn) known.set(own, (ofOwn = new Map<Holders, Standing>()));
    let standing = ofOwn.get(holders);
    if (!standing) ofOwn.set(holders, (standing = new Standing(own, holders, rules)));
    return standing;
  });
}
