import { nameOf } from '../../base/entry-path.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import { areComparable, type Basis } from './match.ts';
import { SizeTable } from './size-table.ts';

export interface Copy {
  target: IndexPath;
  path: string;
  hash?: string;
}

export interface DuplicateSet {
  size: number;
  copies: Copy[];
}

export interface DupesOptions {
  /** Narrows the files looked at. Empty ones are never wanted: they are all alike, and waste nothing. */
  wanted?: (entry: Entry) => boolean;
  archives: boolean;
  /** Where a temporary file may go. */
  scratch: string;
  signal?: AbortSignal;
}

/** Sets of files with the same contents, the largest files first. Memory holds only files that might be one set. */
export async function* duplicateSets(targets: IndexPath[], options: DupesOptions): AsyncGenerator<DuplicateSet> {
  const sizes = await SizeTable.of(targets, options.archives, options.signal);
  const sorter = new LineSorter(options.scratch);
  try {
    let place = 0;
    for await (const tree of openEach(targets, options.signal)) {
      for await (const batch of entriesOf(tree, options.archives)) {
        for (const { type, path, size = 0, hash } of options.wanted ? batch.filter(options.wanted) : batch) {
          if (type !== 'file' || size === 0 || !sizes.isRepeated(size)) continue;
          const key = sizes.isUniform(size) ? (hash ?? JSON.stringify(nameOf(path))) : '';
          sorter.add(`${sortable(size, true)} ${key}\t${JSON.stringify([place, path, size, hash])}`);
        }
      }
      place++;
    }
    for (const lines of linesByKey(sorter.sorted())) {
      const files = lines.map((line) => JSON.parse(line) as [number, string, number, string | null]);
      const copies = files.map(([at, path, , hash]) => ({ target: targets[at]!, path, hash: hash ?? undefined }));
      for (const set of setsAmong(copies)) yield { size: files[0]![2], copies: set };
    }
  } finally {
    sorter.close();
  }
}

/** `hash` only if all the files have one and the same. */
export function basisOf(files: Pick<Copy, 'hash'>[]): Basis {
  return files.every(({ hash }) => hash !== undefined && hash === files[0]!.hash) ? 'hash' : 'name and size';
}

/** What follows the tab, for each key that stands before several. */
function* linesByKey(lines: Iterable<string>): Generator<string[]> {
  let key = '\t';
  let group: string[] = [];
  for (const line of lines) {
    if (!line.startsWith(key)) {
      if (group.length > 1) yield group;
      [key, group] = [line.slice(0, line.indexOf('\t') + 1), []];
    }
    group.push(line.slice(key.length));
  }
  if (group.length > 1) yield group;
}

interface Class {
  hashes: string[];
  copies: Copy[];
}

/** Files of one size are put together by hash, and then by name wherever no two hashes speak against it. */
function setsAmong(copies: Copy[]): Copy[][] {
  const classOf = new Map<Copy, Class>();
  for (const same of grouped(copies, ({ hash, path }) => hash ?? `/${nameOf(path)}`)) {
    const { hash } = same[0]!;
    const made: Class = { hashes: hash ? [hash] : [], copies: same };
    for (const copy of same) classOf.set(copy, made);
  }
  for (const namesakes of grouped(copies, ({ path }) => nameOf(path))) {
    const classes = [...new Set(namesakes.map((copy) => classOf.get(copy)!))];
    const hashes = classes.flatMap((each) => each.hashes);
    if (classes.length < 2 || hashes.length > 2 || areComparable(hashes[0], hashes[1])) continue;
    const joined: Class = { hashes, copies: classes.flatMap((each) => each.copies) };
    for (const copy of joined.copies) classOf.set(copy, joined);
  }
  const sets = [...new Set(classOf.values())].filter((each) => each.copies.length > 1);
  return sets.map(({ copies }) => copies);
}

function grouped(copies: Copy[], keyOf: (copy: Copy) => string): Iterable<Copy[]> {
  const groups = new Map<string, Copy[]>();
  for (const copy of copies) {
    const key = keyOf(copy);
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(copy);
  }
  return groups.values();
}
