import { type EntryRecord, entryRecord, isoTime } from '../../formats/entry-record.ts';
import { type Branch, branchesOf, type BranchOptions } from '../../reports/browse/branches.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { largestFirst } from '../../reports/browse/largest-first.ts';
import { openEach } from '../../reports/browse/tree.ts';
import { lastSeenOf } from '../../store/catalog/history.ts';
import { loggedEntries } from '../../store/changes/change-log.ts';
import { type IndexKind, type IndexRef, type ScanRecord, snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { inBatches } from '../in-batches.ts';
import { inputSchema } from '../input.ts';
import { noteLocations } from '../locations.ts';
import { pickIndexPathsOrAll, storedIndexes } from '../operands.ts';
import { defineOperation, type Listing } from '../operation.ts';
import { warnOfUnseen } from '../unseen.ts';
import { branchOptions, TREE_INPUT } from './tree-input.ts';

/** A catalog or a database. The figures are those of its last scan, but a live database's count is up to date. */
export interface IndexSummary {
  name: string;
  kind: IndexKind;
  entries?: number;
  size?: number;
  free?: number;
  total?: number;
  hash?: string;
  /** ISO 8601, in UTC. */
  scanned?: string;
  tags: string[];
  description: string;
  /** Of the disk's file system. */
  label?: string;
  uuid?: string;
  /** Where the disk is kept. */
  location?: string;
  /** When the disk was last scanned or verified, and when the last `verify` of all its files began. */
  lastSeen?: string;
  lastVerified?: string;
  /** How many files have rotted, how many hashes are unconfirmed, and how many places could not be seen. Absent for none. */
  rotted?: number;
  unconfirmed?: number;
  unseen?: number;
}

/** The next branches of one tree. In a catalog, a folder's entry has the size of all the files below it. */
export interface TreePiece {
  index: IndexRef;
  title: string;
  /** False if the top is all that is listed: it is a file, or the depth is 0. */
  listsContents: boolean;
  /** It may be one of several, so it needs its title. */
  byWildcard?: boolean;
  branches: Branch[];
}

export interface Trees {
  type: 'trees';
  /** Whether there are several trees, or several levels. */
  nested: boolean;
  pieces: AsyncIterable<TreePiece>;
}

export type LsResult = { type: 'overview'; indexes: IndexSummary[] } | Trees;

/** Lists the catalogs and databases, or what is in those that are named. */
export const ls = defineOperation({
  name: 'ls',
  access: 'read',
  input: inputSchema([0, Infinity], TREE_INPUT),
  async run(input, context): Promise<LsResult> {
    const indexes = storedIndexes(context);
    if (input.args.length === 0 && !input.recursive && input.depth === undefined) {
      const summaries = indexes.map(summaryOf);
      if (input.size) summaries.sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
      return { type: 'overview', indexes: summaries };
    }
    const picked = pickIndexPathsOrAll(indexes, input.args);
    // Places that are named one by one keep their order.
    const isSorted = input.size && (input.args.length === 0 || picked.some((each) => each.wildcards));
    const indexPaths = isSorted ? await largestFirst(picked, context.signal) : picked;
    await warnOfUnseen(indexPaths, context);
    noteLocations(
      picked.map(({ index }) => index),
      context,
    );
    const options = branchOptions(input, 1);
    const nested = indexPaths.length > 1 || options.depth > 1;
    return { type: 'trees', nested, pieces: treePieces(indexPaths, options, context.signal) };
  },
  publish(result): Listing<IndexSummary | EntryRecord> {
    return { batches: publishedBatches(result) };
  },
});

/** The entries for a flat list, in which a folder does not appear beside its own contents. */
export function listedEntries({ branches, listsContents }: TreePiece): Entry[] {
  return branches.filter(({ depth }) => depth > 0 || !listsContents).map(({ entry }) => entry);
}

async function* publishedBatches(result: LsResult): AsyncGenerator<IndexSummary[] | EntryRecord[]> {
  if (result.type === 'overview') {
    yield result.indexes;
    return;
  }
  for await (const piece of result.pieces) yield listedEntries(piece).map((entry) => entryRecord(piece.index, entry));
}

export function summaryOf(index: StoredIndex): IndexSummary {
  const { name, kind, tags, description, location, scans, checked } = index;
  const [scan] = scans;
  if (!scan) return { name, kind, tags, description, location };
  const { entries, size, free, total, hash, binding, rotted, unconfirmed, unseen } = scan;
  const scanned = isoTime(checked?.at ?? scan.at);
  const figures = { name, kind, entries, size, free, total, hash, scanned, tags, description };
  if (kind === 'Database') return { ...figures, entries: entriesNow(index, scan) };
  const timeOf = (ms: number | undefined): string | undefined => (ms === undefined ? undefined : isoTime(ms));
  const disk = { label: binding?.label, uuid: binding?.uuid, location };
  const times = { lastSeen: timeOf(lastSeenOf(index)), lastVerified: timeOf(scan.verified) };
  return { ...figures, ...disk, ...times, rotted, unconfirmed, unseen };
}

function entriesNow({ folder }: StoredIndex, scan: ScanRecord): number {
  try {
    return loggedEntries(snapshotFile(folder, scan)) ?? scan.entries;
  } catch {
    // One unreadable log must not hide the other indexes. A search of this one reports the cause.
    return scan.entries;
  }
}

async function* treePieces(
  indexPaths: IndexPath[],
  options: BranchOptions,
  signal: AbortSignal,
): AsyncGenerator<TreePiece> {
  for await (const tree of openEach(indexPaths, signal)) {
    const { index, top } = tree;
    const listsContents = options.depth > 0 && (top.type === 'dir' || top.archive === true);
    const heading = { index, title: titleOf(tree), listsContents, byWildcard: tree.byWildcard };
    for await (const branches of inBatches(branchesOf(tree, options))) {
      yield { ...heading, branches: index.kind === 'Catalog' ? branches.map(withFolderSize) : branches };
    }
  }
}

function withFolderSize(branch: Branch): Branch {
  return branch.totals ? { ...branch, entry: { ...branch.entry, size: branch.totals.size } } : branch;
}
