import { groupBy } from '../../base/group-by.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { normalNameOf } from '../browse/same-name.ts';
import { entriesOf, openEach, type OpenTree } from '../browse/tree.ts';
import { doubtsIn } from './doubt.ts';
import { areComparable, type Basis } from './match.ts';
import { SizeTable } from './size-table.ts';

export interface Duplicate extends Pick<Entry, 'path' | 'hash' | 'inode' | 'volume' | 'linkGroup'> {
  /** The name of its catalog. */
  index: string;
  /** What `folderOf` gave for it. */
  folder: number;
}

export interface EqualFiles {
  size: number;
  copies: Duplicate[];
}

export interface DupesOptions {
  /** Narrows the files looked at. Empty ones are never wanted: they are all alike, and waste nothing. */
  wanted?: (entry: Entry) => boolean;
  /** Is shown every entry in walk order, and gives a number that stays with the file. */
  folderOf?: (entry: Entry, tree: OpenTree) => number;
  archives: boolean;
  /** Where a temporary file may go. */
  scratch: string;
  signal?: AbortSignal;
}

/** A file as it is written, in JSON, after the key of a line that is sorted. */
type SortedFile = [
  catalogNumber: number,
  path: string,
  size: number,
  hash: string | 0,
  folder: number,
  linkGroup?: number | null,
  inode?: number | string | null,
  volume?: number | null,
];

/**
 * Sets of names with the same contents, the largest files first. Some of the names may be one file.
 * Memory holds only files that might be one set.
 */
export async function* duplicateSets(catalogs: IndexPath[], options: DupesOptions): AsyncGenerator<EqualFiles> {
  const { wanted, folderOf, archives, scratch, signal } = options;
  const sizes = await SizeTable.of(catalogs, archives, signal);
  const sorter = new LineSorter(scratch);
  try {
    for await (const tree of openEach(catalogs, signal)) {
      const catalogNumber = catalogs.findIndex(({ index }) => index === tree.index);
      const doubtOf = await doubtsIn(tree);
      for await (const batch of entriesOf(tree, archives)) {
        for (const entry of batch) {
          const folder = folderOf?.(entry, tree) ?? 0;
          const { type, path, size = 0, hash, linkGroup, inode, volume } = entry;
          if (type !== 'file' || doubtOf(entry) || size === 0 || !sizes.isRepeated(size)) continue;
          if (wanted && !wanted(entry)) continue;
          // Where hashed and unhashed files share a size, no one key can tell which are equal, so all are grouped.
          const key = sizes.isUniform(size) ? (hash ?? JSON.stringify(normalNameOf(path))) : '';
          const file: SortedFile = [catalogNumber, path, size, hash ?? 0, folder];
          // Inodes only matter between catalogs, and every field that is left out makes the sort faster.
          if (catalogs.length > 1) file.push(linkGroup, inode, volume);
          else if (linkGroup !== undefined) file.push(linkGroup);
          sorter.add(`${sortable(size, true)} ${key}\t${JSON.stringify(file)}`);
        }
      }
    }
    for (const lines of groupsByKey(sorter.sorted())) {
      const files = lines.map((line) => JSON.parse(line) as SortedFile);
      const [, , size] = files[0]!;
      const candidates = files.map((file) => duplicateOf(file, catalogs));
      const sets = sizes.isUniform(size) ? [candidates] : setsAmong(candidates);
      for (const copies of sets) yield { size, copies };
    }
  } finally {
    sorter.close();
  }
}

function duplicateOf(file: SortedFile, catalogs: IndexPath[]): Duplicate {
  const [catalogNumber, path, , hash, folder, linkGroup, inode, volume] = file;
  return {
    index: catalogs[catalogNumber]!.index.name,
    path,
    hash: hash || undefined,
    folder,
    linkGroup: linkGroup ?? undefined,
    inode: inode ?? undefined,
    volume: volume ?? undefined,
  };
}

/** `hash` only if all the files have the same hash. */
export function basisOf(files: Pick<Duplicate, 'hash'>[]): Basis {
  const firstHash = files[0]?.hash;
  return firstHash !== undefined && files.every(({ hash }) => hash === firstHash) ? 'hash' : 'name and size';
}

/** Takes sorted lines of a key, a tab and a value. Gives the values of each key that has more than one. */
function* groupsByKey(lines: Iterable<string>): Generator<string[]> {
  let keyAndTab = '\t';
  let group: string[] = [];
  for (const line of lines) {
    if (!line.startsWith(keyAndTab)) {
      if (group.length > 1) yield group;
      keyAndTab = line.slice(0, line.indexOf('\t') + 1);
      group = [];
    }
    group.push(line.slice(keyAndTab.length));
  }
  if (group.length > 1) yield group;
}

interface Group {
  /** At most one of each algorithm. */
  hashes: string[];
  files: Duplicate[];
}

/** Groups files of one size by hash. Then it joins the groups that share a file name, unless their hashes disagree. */
function setsAmong(files: Duplicate[]): Duplicate[][] {
  const groupOf = new Map<Duplicate, Group>();
  for (const alike of groupBy(files, ({ hash, path }) => hash ?? `/${normalNameOf(path)}`).values()) {
    const hash = alike[0]?.hash;
    const group: Group = { hashes: hash ? [hash] : [], files: alike };
    for (const file of alike) groupOf.set(file, group);
  }
  for (const sameName of groupBy(files, ({ path }) => normalNameOf(path)).values()) {
    const groups = [...new Set(sameName.map((file) => groupOf.get(file)!))];
    const hashes = groups.flatMap((group) => group.hashes);
    // There are two algorithms, so of three hashes two must be of the same one.
    const hashesDisagree = hashes.length > 2 || areComparable(hashes[0], hashes[1]);
    if (groups.length < 2 || hashesDisagree) continue;
    const joined: Group = { hashes, files: groups.flatMap((group) => group.files) };
    for (const file of joined.files) groupOf.set(file, joined);
  }
  return [...new Set(groupOf.values())].map((group) => group.files).filter((set) => set.length > 1);
}
