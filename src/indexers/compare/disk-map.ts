import { join } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import type { Binding } from '../../store/catalog/records.ts';
import { isSameDisk } from '../disks/identity.ts';

/** A catalog, or a folder that is compared with catalogs. An imported catalog has no binding. */
export interface DiskOccupant {
  name: string;
  binding?: Binding;
}

/**
 * Tells which holders would be lost together. Those on one disk count as one. Separate folders of the system's own
 * disk are the exception: whoever catalogs those means them as separate places, and is warned.
 */
export class DiskMap {
  /** Sets of holders that count as one disk. */
  readonly joined: string[][];
  /** Holders on the system's disk that count as several. */
  readonly apart: string[];
  readonly #bindings = new Map<string, Binding | undefined>();
  /** For each holder, one that stands for its file system, and one that stands for its disk as it is counted. */
  readonly #systems: Map<string, string>;
  readonly #disks: Map<string, string>;

  constructor(holders: DiskOccupant[]) {
    for (const { name, binding } of holders) this.#bindings.set(name, binding);
    const overlap = (a: string, b: string): boolean => isWithin(a, b) || isWithin(b, a);
    this.#systems = this.#grouped(isSameSystem);
    this.#disks = this.#grouped((a, b) => isSameSystem(a, b) && (a.ownMount || b.ownMount || overlap(a.path, b.path)));
    this.joined = setsOf(this.#disks);
    this.apart = setsOf(this.#systems).find((names) => new Set(names.map((name) => this.diskOf(name))).size > 1) ?? [];
  }

  diskOf(name: string): string {
    return this.#disks.get(name)!;
  }

  /** The same for two entries exactly if they are one file, which overlapping catalogs have both recorded. */
  fileOf(name: string, path: string): string {
    return `${this.#systems.get(name)}:${join(this.#bindings.get(name)?.path ?? '/', path)}`;
  }

  #grouped(together: (a: Binding, b: Binding) => boolean): Map<string, string> {
    const leaders = new Map<string, string>();
    for (const [name, binding] of this.#bindings) {
      const met = new Set<string>();
      for (const [other, leader] of binding ? leaders : []) {
        const known = this.#bindings.get(other);
        if (known && together(known, binding!)) met.add(leader);
      }
      for (const [other, leader] of met.size > 0 ? leaders : []) if (met.has(leader)) leaders.set(other, name);
      leaders.set(name, name);
    }
    return leaders;
  }
}

/** Two disks with neither an id nor a label may be alike in type and size and still be two. */
function isSameSystem(a: Binding, b: Binding): boolean {
  return Boolean(a.uuid ?? a.fsid ?? a.label ?? !a.ownMount) && isSameDisk(a, b) && isSameDisk(b, a);
}

function setsOf(leaders: Map<string, string>): string[][] {
  const sets = new Map<string, string[]>();
  for (const [name, leader] of leaders) sets.set(leader, [...(sets.get(leader) ?? []), name]);
  return [...sets.values()].filter((names) => names.length > 1);
}
