import { nameOf } from '../../formats/entry-record.ts';
import type { Target } from '../browse/target.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { areComparable, type Basis, type Sought } from './match.ts';

export interface Covered {
  file: Sought;
  /** The targets that hold a copy, each once. */
  holders: { target: Target; by: Basis }[];
}

export interface CoverageOptions {
  archives: boolean;
  /** How many files are looked for in one reading of the catalogs. This is what bounds memory. */
  atOnce?: number;
}

/** A target that holds a copy, and one hash of the sort that it has for it. */
type Sighting = [target: Target, hash: string | undefined];

/** For each file, in the order given, the targets that hold a copy. The rule is that of `matchOf`. */
export async function* coverageOf(
  files: AsyncIterable<Sought[]>,
  targets: Target[],
  { archives, atOnce = 100_000 }: CoverageOptions,
): AsyncGenerator<Covered> {
  let held: Sought[] = [];
  for await (const batch of files) {
    for (const file of batch) held.push(file);
    if (held.length < atOnce) continue;
    yield* await lookFor(held, targets, archives);
    held = [];
  }
  if (held.length > 0) yield* await lookFor(held, targets, archives);
}

/** Sightings are noted under a hash or a name, not for each file: ten thousand equal files then cost no more than one. */
async function lookFor(files: Sought[], targets: Target[], archives: boolean): Promise<Iterable<Covered>> {
  const nameKey = (path: string, size: number): string => `${size}/${nameOf(path)}`;
  const none: Sighting[] = [];
  const sizes = new Set<number>();
  const seen = new Map<string, Sighting[]>();
  for (const { path, size, hashes } of files) {
    sizes.add(size);
    for (const key of [nameKey(path, size), ...hashes]) seen.set(key, none);
  }
  const note = (key: string, target: Target, hash: string | undefined): void => {
    const known = seen.get(key);
    if (!known || known.some((each) => each[0] === target && each[1]?.length === hash?.length)) return;
    seen.set(key, known.concat([[target, hash]]));
  };
  for (const target of targets) {
    for await (const tree of openEach([target])) {
      for await (const batch of entriesOf(tree, archives)) {
        for (const { type, path, size, hash } of batch) {
          if (type !== 'file' || size === undefined || !sizes.has(size)) continue;
          if (hash !== undefined) note(hash, target, undefined);
          note(nameKey(path, size), target, hash);
        }
      }
    }
  }
  function* answers(): Generator<Covered> {
    for (const file of files) {
      const found = new Map<Target, Basis>();
      for (const [target, hash] of seen.get(nameKey(file.path, file.size))!) {
        if (!file.hashes.some((own) => areComparable(own, hash))) found.set(target, 'name and size');
      }
      for (const hash of file.hashes) for (const [target] of seen.get(hash)!) found.set(target, 'hash');
      yield { file, holders: [...found].map(([target, by]) => ({ target, by })) };
    }
  }
  return answers();
}
