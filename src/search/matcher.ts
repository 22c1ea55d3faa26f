import { isAscii as areAscii } from 'node:buffer';
import { blockNames, blockText, decodeShape, type Shape, TYPE_BITS, TYPES, UNLISTED } from '../store/snapshot/block.ts';
import { isAscii } from '../store/snapshot/fold.ts';
import { type Hits, pathsAt } from './hits.ts';
import { nameTableOf } from './name-table.ts';
import type { PathNeed } from './needs.ts';
import { formsOf, inForm, type Pattern } from './pattern.ts';
import { mayRunAway, type Plan, planFor, type Sieve } from './plan.ts';
import { listedFrom, namesFound, siftable } from './sift.ts';
import { withTimeLimit } from './time-limit.ts';

/** Blocks of one snapshot that are matched together. */
export interface Batch {
  blocks: { id: number; bytes: Buffer }[];
  /** The path of the snapshot's root. A catalog's is empty, and is never a match. */
  root: string;
}

/** Matches the patterns of one search, here or in another thread. */
export interface BatchMatcher {
  need: PathNeed;
  /** Throws `timeout` if the patterns take longer than `limitMs`. */
  match(batch: Batch, limitMs: number): Hits[] | Promise<Hits[]>;
  /** Called once, when the search has ended. */
  release(): void;
}

/** How long the patterns may take over one batch, unless the query limits the whole search. */
export const BATCH_TIME_LIMIT_MS = 5000;

/** Gives a function that matches one batch after another, and counts the time that they take against the query's limit. */
export function withinTime(
  matcher: BatchMatcher,
  { timeoutMs }: { timeoutMs?: number },
): (batch: Batch) => Promise<Hits[]> {
  let leftMs = timeoutMs;
  return async (batch) => {
    const start = Date.now();
    const hits = await matcher.match(batch, leftMs ?? BATCH_TIME_LIMIT_MS);
    if (leftMs !== undefined) leftMs -= Math.max(0, Date.now() - start);
    return hits;
  };
}

/** Matches in the calling thread, which a slow regex blocks until its time limit. */
export async function localMatcher(groups: Pattern[][]): Promise<BatchMatcher> {
  const matcher = await Matcher.of(groups);
  const needsLimit = mayRunAway(groups);
  return {
    need: matcher.need,
    match: (batch, limitMs) => (needsLimit ? withTimeLimit(limitMs, () => matcher.match(batch)) : matcher.match(batch)),
    release: () => undefined,
  };
}

/** Finds the entries that pass, for each group, at least one of its patterns. */
export class Matcher {
  readonly need: PathNeed;
  readonly #groups: Pattern[][];
  readonly #sieve: Sieve | undefined;
  /** For each of `TYPES`, whether an entry of it can pass. Undefined if all can. */
  readonly #typePasses: boolean[] | undefined;
  readonly #needsNonAscii: boolean;

  private constructor(groups: Pattern[][], { need, sieve, needsNonAscii = false }: Plan) {
    this.#needsNonAscii = needsNonAscii;
    this.need = need;
    this.#groups = groups.filter(looksAtPaths);
    this.#sieve = sieve;
    const typePasses = TYPES.map((type) =>
      groups.every((group) => group.some(({ types }) => types?.includes(type) ?? true)),
    );
    this.#typePasses = typePasses.includes(false) ? typePasses : undefined;
  }

  static async of(given: Pattern[][]): Promise<Matcher> {
    // With `g` or `y`, a regex would remember where it stopped.
    const stateless = (pattern: Pattern): Pattern => ({
      ...pattern,
      regex: new RegExp(pattern.regex, pattern.regex.flags.replace(/[gy]/g, '')),
    });
    const groups = given.map((group) => group.map(stateless));
    return new Matcher(groups, await planFor(groups.filter(looksAtPaths)));
  }

  match({ blocks, root }: Batch): Hits[] {
    return blocks.flatMap(({ id, bytes }) => this.#matchBlock(id, bytes, root) ?? []);
  }

  #matchBlock(id: number, bytes: Buffer, root: string): Hits | undefined {
    const table = nameTableOf(bytes);
    const ascii = table?.isAscii ?? areAscii(blockNames(bytes));
    if (ascii && this.#needsNonAscii) return undefined;
    let decoded: string | undefined;
    const text = (): string => (decoded ??= blockText(bytes));
    const names = this.#sieve && siftable(this.#sieve, text, ascii, table);
    const first = names?.find(0) ?? 0;
    if (first < 0) return undefined;

    const shape = decodeShape(bytes);
    const passing = (positions: number[]): number[] => {
      const paths = pathsAt({ id, bytes, shape, positions }, root, decoded);
      return positions.filter((at, nth) => this.#passes(paths[nth]!, shape.kinds[at]!, ascii));
    };
    const sieve = names && this.#sieve;
    let positions: number[];
    if (!names || !sieve) positions = listed(shape, root === '' ? 1 : 0);
    else if (sieve.picksEnds) positions = listedFrom(passing(namesFound(names, first)), shape);
    else if (sieve.inherited) positions = listedFrom(namesFound(names, first, shape.depths), shape);
    else positions = namesFound(names, first).filter((at) => !(shape.kinds[at]! & UNLISTED));
    const typePasses = this.#typePasses;
    if (typePasses) positions = positions.filter((at) => typePasses[shape.kinds[at]! & TYPE_BITS]);
    if (positions.length > 0 && this.#groups.length > 0 && !sieve?.exact) positions = passing(positions);
    return positions.length > 0 ? { id, bytes, shape, positions } : undefined;
  }

  #passes(path: string, kind: number, ascii: boolean): boolean {
    for (const group of this.#groups) if (!passesOne(group, path, kind, ascii)) return false;
    return true;
  }
}

/** A group such as that of `-t dir` is settled by an entry's type alone. */
function looksAtPaths(group: Pattern[]): boolean {
  return group.some(({ literal, negated }) => literal !== '' || negated);
}

/** `ascii` says that the path is known to be ASCII, which every form leaves as it is. */
function passesOne(patterns: Pattern[], path: string, kind: number, ascii: boolean): boolean {
  for (const { regex, asciiRegex = regex, basename, form, types, negated = false } of patterns) {
    if (types && !types.includes(TYPES[kind & TYPE_BITS]!)) continue;
    const subject = basename ? path.slice(path.lastIndexOf('/') + 1) : path;
    const matches = ascii || isAscii(subject) ? asciiRegex.test(subject) : passesInSomeForm(regex, subject, form);
    if (matches !== negated) return true;
  }
  return false;
}

function passesInSomeForm(regex: RegExp, subject: string, form: Pattern['form']): boolean {
  return form === 'unaccented'
    ? formsOf(subject, form).some((each) => regex.test(each))
    : regex.test(inForm(subject, form));
}

function listed({ kinds }: Shape, first: number): number[] {
  const positions: number[] = [];
  for (let at = first; at < kinds.length; at++) if (!(kinds[at]! & UNLISTED)) positions.push(at);
  return positions;
}
