// Finds the copies of many files at once, without holding either side in memory. It takes two sorts on disk:
// 1. Both sides are sorted by key (a hash, or a size and a name), which puts each file next to its copies.
// 2. The matches are sorted by the file's number, which restores the order in which the files were given.
// The lines that are sorted have fields separated by tabs.
import { nameOf } from '../../base/entry-path.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import type { Basis, FileIdentity } from './match.ts';
import { SizeTable } from './size-table.ts';

export interface FileCoverage {
  path: string;
  size: number;
  /** The catalogs that have a copy, each once. */
  foundIn: { indexPath: IndexPath; by: Basis }[];
}

export interface CoverageOptions {
  archives: boolean;
  /** Where temporary files may go. */
  scratch: string;
  signal?: AbortSignal;
}

/** In the first sort: for one key, the catalogs' entries come before the files that are looked for. */
const IN_CATALOG = 'a';
const WANTED = 'b';

/** In the second sort: for one file, the matches come before the file itself, and a hash overrides a name. */
const NAME_MATCH = 'a';
const HASH_MATCH = 'b';
const FILE = 'c';

/** For each file, in the order given, the catalogs that have a copy by the rule of `matchOf`. */
export async function* coverageOf(
  files: AsyncIterable<FileIdentity[]>,
  catalogs: IndexPath[],
  { archives, scratch, signal }: CoverageOptions,
): AsyncGenerator<FileCoverage> {
  const byKey = new LineSorter(scratch);
  const byFile = new LineSorter(scratch);
  try {
    const sizes = new SizeTable();
    let fileCount = 0;
    for await (const batch of files) {
      for (const { path, size, hashes } of batch) {
        const fileNumber = sortable(fileCount++);
        const hashLengths = hashes.map((hash) => hash.length).join();
        sizes.add(size, undefined);
        byFile.add(`${fileNumber}\t${FILE}\t${size}\t${JSON.stringify(path)}`);
        byKey.add(`${nameKey(path, size)}\t${WANTED}\t${fileNumber}\t${hashLengths}`);
        for (const hash of hashes) byKey.add(`${hash}\t${WANTED}\t${fileNumber}\t`);
      }
    }
    for await (const tree of openEach(catalogs, signal)) {
      const catalogNumber = catalogs.findIndex(({ index }) => index === tree.index);
      for await (const batch of entriesOf(tree, archives)) {
        for (const { type, path, size, hash } of batch) {
          if (type !== 'file' || size === undefined || !sizes.has(size)) continue;
          byKey.add(`${nameKey(path, size)}\t${IN_CATALOG}\t${catalogNumber}\t${hash?.length ?? 0}`);
          if (hash !== undefined) byKey.add(`${hash}\t${IN_CATALOG}\t${catalogNumber}\t0`);
        }
      }
    }
    for (const line of matchLines(byKey.sorted())) byFile.add(line);
    yield* coverageInLines(byFile.sorted(), catalogs);
  } finally {
    byKey.close();
    byFile.close();
  }
}

function nameKey(path: string, size: number): string {
  return `${size}${JSON.stringify(nameOf(path))}`;
}

function isNameKey(key: string): boolean {
  return key.endsWith('"');
}

/** Turns the lines of the first sort into the matches for the second. */
function* matchLines(lines: Iterable<string>): Generator<string> {
  let previousLine = '';
  let currentKey = '';
  let candidates: { catalogNumber: string; hashLength: string }[] = [];
  for (const line of lines) {
    if (line === previousLine) continue;
    previousLine = line;
    const [key, side, number, hashLengths] = line.split('\t') as [string, string, string, string];
    if (key !== currentKey) {
      currentKey = key;
      candidates = [];
    }
    if (side === IN_CATALOG) {
      candidates.push({ catalogNumber: number, hashLength: hashLengths });
      continue;
    }
    // If both files have a hash of one algorithm, only the hashes decide, and a shared name does not count.
    const matches = candidates.filter(({ hashLength }) => !hashLengths.includes(hashLength));
    if (matches.length === 0) continue;
    const catalogNumbers = matches.map(({ catalogNumber }) => catalogNumber).join();
    yield `${number}\t${isNameKey(key) ? NAME_MATCH : HASH_MATCH}\t${catalogNumbers}`;
  }
}

function* coverageInLines(lines: Iterable<string>, catalogs: IndexPath[]): Generator<FileCoverage> {
  const basisByCatalog = new Map<string, Basis>();
  for (const line of lines) {
    const [, lineType, value, path] = line.split('\t') as [string, string, string, string];
    if (lineType !== FILE) {
      const by = lineType === HASH_MATCH ? 'hash' : 'name and size';
      for (const catalogNumber of value.split(',')) basisByCatalog.set(catalogNumber, by);
      continue;
    }
    const foundIn = [...basisByCatalog].map(([number, by]) => ({ indexPath: catalogs[Number(number)]!, by }));
    basisByCatalog.clear();
    yield { path: JSON.parse(path) as string, size: Number(value), foundIn };
  }
}
