// Finds the copies of many files at once, without holding either side in memory. It takes two sorts on disk:
// 1. Both sides are sorted by key (a hash, or a size and a name), which puts each file next to its copies.
// 2. The matches are sorted by the file's number, which restores the order in which the files were given.
// The lines that are sorted have fields separated by tabs.
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { normalNameOf } from '../browse/same-name.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { doubtsIn } from './doubt.ts';
import type { Basis, FileIdentity } from './match.ts';
import { SizeTable } from './size-table.ts';

/** A file to look for. `note` is for the caller, and comes back unchanged. It has no tab or line break. */
export type WantedFile = FileIdentity & { note?: string };

export interface FileCoverage {
  path: string;
  size: number;
  note: string;
  /** The sound copies. Those of one catalog that have the same note are given once. */
  foundIn: { indexPath: IndexPath; by: Basis; note: string }[];
}

export interface CoverageOptions {
  archives: boolean;
  /** What the caller needs to know of a copy, as text with no tab, comma, slash or line break. */
  noteOf?: (catalog: string, entry: Entry) => string;
  /** Where temporary files may go. */
  scratch: string;
  signal?: AbortSignal;
}

/** Thousands of equal files would otherwise each list all the others. Leaving copies out can only lower a count. */
const MAX_COPIES_PER_CATALOG = 8;

/** In the first sort: for one key, the catalogs' entries come before the files that are looked for. */
const IN_CATALOG = 'a';
const WANTED = 'b';

/** In the second sort: for one file, the matches come before the file itself, and a hash overrides a name. */
const NAME_MATCH = 'a';
const HASH_MATCH = 'b';
const FILE = 'c';

/** For each file, in the order given, the catalogs that have a copy by the rule of `matchOf`. */
export async function* coverageOf(
  files: AsyncIterable<WantedFile[]>,
  catalogs: IndexPath[],
  { archives, noteOf, scratch, signal }: CoverageOptions,
): AsyncGenerator<FileCoverage> {
  const byKey = new LineSorter(scratch);
  const byFile = new LineSorter(scratch);
  try {
    const sizes = new SizeTable();
    let fileCount = 0;
    for await (const batch of files) {
      for (const { path, size, hashes, note = '' } of batch) {
        const fileNumber = sortable(fileCount++);
        const hashLengths = hashes.map((hash) => hash.length).join();
        sizes.add(size, undefined);
        byFile.add(`${fileNumber}\t${FILE}\t${size}\t${JSON.stringify(path)}\t${note}`);
        if (catalogs.length === 0) continue;
        byKey.add(`${nameKey(path, size)}\t${WANTED}\t${fileNumber}\t${hashLengths}`);
        for (const hash of hashes) byKey.add(`${hash}\t${WANTED}\t${fileNumber}\t`);
      }
    }
    for await (const tree of openEach(catalogs, signal)) {
      const catalogNumber = catalogs.findIndex(({ index }) => index === tree.index);
      const doubtOf = await doubtsIn(tree);
      for await (const batch of entriesOf(tree, archives)) {
        for (const entry of batch) {
          const { type, path, size, hash } = entry;
          if (type !== 'file' || doubtOf(entry) || size === undefined || !sizes.has(size)) continue;
          const copy = `${catalogNumber}/${noteOf?.(tree.index.name, entry) ?? ''}`;
          byKey.add(`${nameKey(path, size)}\t${IN_CATALOG}\t${copy}\t${hash?.length ?? 0}`);
          if (hash !== undefined) byKey.add(`${hash}\t${IN_CATALOG}\t${copy}\t0`);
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
  return `${size}${JSON.stringify(normalNameOf(path))}`;
}

function isNameKey(key: string): boolean {
  return key.endsWith('"');
}

/** Turns the lines of the first sort into the matches for the second. */
function* matchLines(lines: Iterable<string>): Generator<string> {
  let previousLine = '';
  let currentKey = '';
  let candidates: { copy: string; hashLength: string }[] = [];
  for (const line of lines) {
    if (line === previousLine) continue;
    previousLine = line;
    // `subject` is a copy in a catalog's line, and a file's number in the others.
    const [key, side, subject, hashLengths] = line.split('\t') as [string, string, string, string];
    if (key !== currentKey) {
      currentKey = key;
      candidates = [];
    }
    if (side === IN_CATALOG) {
      const catalog = subject.slice(0, subject.indexOf('/') + 1);
      const hasEnough = candidates.at(-MAX_COPIES_PER_CATALOG)?.copy.startsWith(catalog);
      if (!hasEnough) candidates.push({ copy: subject, hashLength: hashLengths });
      continue;
    }
    // If both files have a hash of one algorithm, only the hashes decide, and a shared name does not count.
    const matches = candidates.filter(({ hashLength }) => !hashLengths.includes(hashLength));
    if (matches.length === 0) continue;
    const copies = matches.map(({ copy }) => copy).join();
    yield `${subject}\t${isNameKey(key) ? NAME_MATCH : HASH_MATCH}\t${copies}`;
  }
}

function* coverageInLines(lines: Iterable<string>, catalogs: IndexPath[]): Generator<FileCoverage> {
  const basisByCopy = new Map<string, Basis>();
  for (const line of lines) {
    const [, lineType, value, path, note] = line.split('\t') as [string, string, string, string, string];
    if (lineType !== FILE) {
      const by = lineType === HASH_MATCH ? 'hash' : 'name and size';
      for (const copy of value.split(',')) basisByCopy.set(copy, by);
      continue;
    }
    const foundIn = [...basisByCopy].map(([copy, by]) => {
      const [number, copyNote = ''] = copy.split('/');
      return { indexPath: catalogs[Number(number)]!, by, note: copyNote };
    });
    basisByCopy.clear();
    yield { path: JSON.parse(path) as string, size: Number(value), note, foundIn };
  }
}
