import { join } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import type { Binding } from '../../store/catalog/records.ts';
import { isSameDisk } from '../disks/identity.ts';

/** A catalog, or a folder that is compared with catalogs. An imported catalog has no binding. */
export interface DiskOccupant {
  name: string;
  binding?: Binding;
}

/** For each occupant's name, the name of the occupant that stands for its whole group. */
type Grouping = Map<string, string>;

/**
 * Tells which occupants would be lost together. Those on one disk count as one. Separate folders of the system's own
 * disk are the exception: a user who catalogs them means them as separate copies, and gets a warning.
 */
export class DiskMap {
  /** Sets of occupants that count as one disk. */
  readonly joined: string[][];
  /** Occupants of the system's disk that count as several. */
  readonly apart: string[];
  readonly #bindings = new Map<string, Binding | undefined>();
  readonly #fileSystems: Grouping;
  readonly #disks: Grouping;

  constructor(occupants: DiskOccupant[]) {
    for (const { name, binding } of occupants) this.#bindings.set(name, binding);
    this.#fileSystems = this.#groupBy(isSameFileSystem);
    this.#disks = this.#groupBy(countAsOneDisk);
    this.joined = sharedGroups(this.#disks);
    const countAsSeveral = (names: string[]): boolean => new Set(names.map((name) => this.diskOf(name))).size > 1;
    this.apart = sharedGroups(this.#fileSystems).find(countAsSeveral) ?? [];
  }

  /** A key that is the same for all occupants that count as one disk. */
  diskOf(name: string): string {
    return this.#disks.get(name)!;
  }

  /** A key that is the same for two entries only if they are one file, which overlapping catalogs have both recorded. */
  fileOf(name: string, path: string): string {
    return `${this.#fileSystems.get(name)}:${join(this.#bindings.get(name)?.path ?? '/', path)}`;
  }

  /** Each occupant in turn joins, into one group, all the groups in which something belongs with it. */
  #groupBy(belongTogether: (a: Binding, b: Binding) => boolean): Grouping {
    const grouping: Grouping = new Map();
    for (const [name, binding] of this.#bindings) {
      if (binding) {
        const groupsToJoin = new Set<string>();
        for (const [other, group] of grouping) {
          const otherBinding = this.#bindings.get(other);
          if (otherBinding && belongTogether(otherBinding, binding)) groupsToJoin.add(group);
        }
        for (const [other, group] of grouping) if (groupsToJoin.has(group)) grouping.set(other, name);
      }
      grouping.set(name, name);
    }
    return grouping;
  }
}

/** Two disks with neither an id nor a label may be alike in type and size and still be two. */
function isSameFileSystem(a: Binding, b: Binding): boolean {
  const isIdentifiable = Boolean(a.uuid ?? a.fsid ?? a.label ?? !a.ownMount);
  return isIdentifiable && isSameDisk(a, b) && isSameDisk(b, a);
}

function countAsOneDisk(a: Binding, b: Binding): boolean {
  if (!isSameFileSystem(a, b)) return false;
  return a.ownMount || b.ownMount || isWithin(a.path, b.path) || isWithin(b.path, a.path);
}

/** The groups that have more than one member. */
function sharedGroups(grouping: Grouping): string[][] {
  const members = new Map<string, string[]>();
  for (const [name, group] of grouping) members.set(group, [...(members.get(group) ?? []), name]);
  return [...members.values()].filter((names) => names.length > 1);
}
