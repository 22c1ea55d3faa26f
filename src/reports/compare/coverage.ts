import { nameOf } from '../../base/entry-path.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { Basis, FileIdentity } from './match.ts';
import { SizeTable } from './size-table.ts';

export interface FileCoverage {
  path: string;
  size: number;
  /** The targets that hold a copy, each once. */
  foundIn: { indexPath: IndexPath; by: Basis }[];
}

export interface CoverageOptions {
  archives: boolean;
  /** Where temporary files may go. */
  scratch: string;
  signal?: AbortSignal;
}

/** Under one key, what the catalogs hold sorts before what is sought. Under one number, a file sorts after its findings. */
const [HELD, SOUGHT] = ['a', 'b'];
const [BY_NAME, BY_HASH, FILE] = ['a', 'b', 'c'];

const nameKey = (path: string, size: number): string => `${size}${JSON.stringify(nameOf(path))}`;

/**
 * For each file, in the order given, the targets that hold a copy by the rule of `matchOf`. Both sides are sorted by
 * hash and by name, which brings copies together, and the findings are sorted back: neither has to fit in memory.
 */
export async function* coverageOf(
  files: AsyncIterable<FileIdentity[]>,
  targets: IndexPath[],
  { archives, scratch, signal }: CoverageOptions,
): AsyncGenerator<FileCoverage> {
  const [byKey, byFile] = [new LineSorter(scratch), new LineSorter(scratch)];
  try {
    const sizes = new SizeTable();
    let count = 0;
    for await (const batch of files) {
      for (const { path, size, hashes } of batch) {
        const number = sortable(count++);
        sizes.add(size, undefined);
        byFile.add(`${number}\t${FILE}\t${size}\t${JSON.stringify(path)}`);
        byKey.add(`${nameKey(path, size)}\t${SOUGHT}\t${number}\t${hashes.map((hash) => hash.length).join()}`);
        for (const hash of hashes) byKey.add(`${hash}\t${SOUGHT}\t${number}\t`);
      }
    }
    let place = 0;
    for await (const tree of openEach(targets, signal)) {
      for await (const batch of entriesOf(tree, archives)) {
        for (const { type, path, size, hash } of batch) {
          if (type !== 'file' || size === undefined || !sizes.has(size)) continue;
          byKey.add(`${nameKey(path, size)}\t${HELD}\t${place}\t${hash?.length ?? 0}`);
          if (hash !== undefined) byKey.add(`${hash}\t${HELD}\t${place}\t0`);
        }
      }
      place++;
    }
    for (const finding of findings(byKey.sorted())) byFile.add(finding);
    yield* answers(byFile.sorted(), targets);
  } finally {
    byKey.close();
    byFile.close();
  }
}

/** A name proves nothing where both files have a hash of one length: the hashes decide. */
function* findings(lines: Iterable<string>): Generator<string> {
  let current = '';
  let last = '';
  let held: [place: string, hashLength: string][] = [];
  for (const line of lines) {
    if (line === last) continue;
    last = line;
    const [key, side, number, lengths] = line.split('\t') as [string, string, string, string];
    if (key !== current) [current, held] = [key, []];
    if (side === HELD) held.push([number, lengths]);
    else {
      const positions = held.filter(([, length]) => !lengths.includes(length)).map(([place]) => place);
      if (positions.length > 0) yield `${number}\t${key.endsWith('"') ? BY_NAME : BY_HASH}\t${positions.join()}`;
    }
  }
}

function* answers(lines: Iterable<string>, targets: IndexPath[]): Generator<FileCoverage> {
  const found = new Map<string, Basis>();
  for (const line of lines) {
    const [, sort, value, path] = line.split('\t') as [string, string, string, string];
    if (sort !== FILE) {
      for (const place of value.split(',')) found.set(place, sort === BY_HASH ? 'hash' : 'name and size');
      continue;
    }
    const foundIn = [...found].map(([place, by]) => ({ indexPath: targets[Number(place)]!, by }));
    found.clear();
    yield { path: JSON.parse(path) as string, size: Number(value), foundIn };
  }
}
