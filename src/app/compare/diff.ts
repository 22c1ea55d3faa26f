import { join, relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { formatCount } from '../../base/quantities.ts';
import { sameResource } from '../../base/resource-ref.ts';
import { coveredFolders } from '../../indexers/catalog/inner-mounts.ts';
import { folderSide } from '../../indexers/compare/folder-side.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { earlierScan, type IndexPath } from '../../reports/browse/index-path.ts';
import { openTree, type OpenTree } from '../../reports/browse/tree.ts';
import { changesBetween, MAX_HELD_CHANGES, type RealChange } from '../../reports/compare/changes.ts';
import { type Aspect, type Side, sideOf } from '../../reports/compare/diff.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Entry, EntryType } from '../../store/snapshot/entry.ts';
import { FLAG, inputSchema, integerFrom, TEXT_LIST } from '../input.ts';
import { noteLocations } from '../locations.ts';
import { isLocal, type Operand, pickOperand, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';
import { warnOfUnseen } from '../unseen.ts';
import { ReadProgress } from './read-progress.ts';

export interface Change {
  change: 'added' | 'removed' | 'changed';
  path: string;
  type: EntryType;
  what: Aspect[];
  by?: Basis | 'name';
  sizeBefore?: number;
  sizeAfter?: number;
  /** A move is a removed row with `movedTo`, and an added row with `movedFrom`. */
  movedFrom?: string;
  movedTo?: string;
}

export interface DiffSummary {
  added: number;
  removed: number;
  changed: number;
  /** How many pairs of files were compared in each way. */
  compared: Record<Basis | 'name', number>;
  /** How many of the removed entries are among the added ones. Absent for none, as is `unseen`. */
  moved?: number;
  /** How many places could not be seen, by a scan or now. */
  unseen?: number;
}

/** Compares two of: a catalog, a database, a folder. With one argument, it compares an index with its earlier scan. */
export const diff = defineOperation({
  name: 'diff',
  access: 'read',
  input: inputSchema([1, 2], {
    back: integerFrom(0),
    archives: FLAG,
    sizeOnly: FLAG,
    metadata: FLAG,
    hash: FLAG,
    ignore: TEXT_LIST,
    noMoves: FLAG,
  }),
  async run(input, context): Promise<Findings<'changes', Change, DiffSummary>> {
    const indexes = storedIndexes(context);
    const [firstText, secondText] = input.args as [string, string?];
    const first = pickOperand(indexes, firstText, context);
    const second = secondText === undefined ? first : pickOperand(indexes, secondText, context);
    const back = input.back ?? (secondText === undefined ? 1 : 0);
    const before = back > 0 ? scansAgo(first, back, firstText) : first;
    const ignore = [...inheritedIgnores(first, context), ...inheritedIgnores(second, context), ...(input.ignore ?? [])];
    const mountPoints = [first, second].flatMap(recordedMountPoints);
    const progress = new ReadProgress(context, 'diff');
    const recorded = [before, second].flatMap((operand) => (isLocal(operand) ? [] : [operand]));
    const unseenByScans = await warnOfUnseen(recorded, context);
    noteLocations(
      recorded.map(({ index }) => index),
      context,
    );
    const summary: DiffSummary = {
      added: 0,
      removed: 0,
      changed: 0,
      compared: { hash: 0, 'name and size': 0, name: 0 },
    };
    const { sizeOnly, metadata, hash: hashAll } = input;
    const options = {
      sizeOnly,
      metadata,
      hashAll,
      exactTimes: first === second,
      live: recorded.length < 2,
      moves: !input.noMoves,
      onCompared: (by: Basis | 'name') => void summary.compared[by]++,
      onTooMany() {
        const text = `there are over ${formatCount(MAX_HELD_CHANGES)} changes, so moves are listed as removed and added`;
        if (!input.noMoves) context.emit({ type: 'warning', text });
      },
      signal: context.signal,
    };

    async function* batches(): AsyncGenerator<Change[]> {
      const trees: OpenTree[] = [];
      async function openSide(operand: Operand): Promise<Side> {
        if (isLocal(operand)) {
          const covered = await coveredIn(operand.realPath, recorded[0]);
          return folderSide(operand.realPath, ignore, progress, mountPoints, covered);
        }
        const tree = await openTree(operand, context.signal);
        trees.push(tree);
        return sideOf(tree, input.archives ?? false);
      }
      try {
        for await (const batch of changesBetween(await openSide(before), await openSide(second), options)) {
          for (const { change, movedTo } of batch) {
            summary[change]++;
            if (movedTo !== undefined) summary.moved = (summary.moved ?? 0) + 1;
          }
          yield batch.map(changeOf);
        }
        summary.unseen = unseenByScans + progress.unreadable || undefined;
      } finally {
        await Promise.all(trees.map(({ snapshot }) => snapshot.close()));
        progress.end();
      }
    }
    return { key: 'changes', batches: batches(), summary };
  },
  publish: (findings) => findings,
});

function scansAgo(operand: Operand, back: number, text: string): Operand {
  if (!isLocal(operand)) return { ...operand, scan: earlierScan(operand.index, back) };
  throw new AlcoveError('usage', `${text} is a folder, which has no earlier scan`, {
    remedy: 'Name two things to compare.',
  });
}

/** A folder is read with the `ignore` rules of the index that it is compared with, or all that they hide would seem new. */
function inheritedIgnores(operand: Operand, { paths }: OperationContext): string[] {
  if (isLocal(operand)) return [];
  const declared = readInventory(paths).resources.find((resource) => sameResource(resource, operand.index));
  const { ignore = [] } = (declared?.spec ?? {}) as { ignore?: string[] };
  return operand.path === '' ? ignore : ignore.filter((pattern) => !isAnchored(pattern));
}

/** A pattern with a slash before its end counts from the index's root, so it does not fit a folder further down. */
function isAnchored(pattern: string): boolean {
  return /\/./.test(pattern.replace(/^!?\*\*\//, ''));
}

/** Where a catalog's scan met other file systems, relative to the folder that is compared. */
function recordedMountPoints(operand: Operand): string[] {
  if (isLocal(operand)) return [];
  const prefix = operand.path === '' ? '' : `${operand.path}/`;
  const mounts = operand.index.scans[0]?.mounts ?? [];
  return mounts.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
}

/** If `folder` is the very folder that was scanned: its subfolders whose recorded contents a mount now hides. */
async function coveredIn(folder: string, recorded: IndexPath | undefined): Promise<Map<string, string>> {
  const mounts = readMountTable();
  const root = recorded && locateCatalog(recorded.index, mounts);
  if (root === undefined || !recorded || !isWithin(folder, root)) return new Map();
  const { snapshot, scan } = await openTree(recorded);
  try {
    const covered = await coveredFolders(root, mounts, snapshot, { known: scan?.mounts ?? [], accept: false });
    return new Map([...covered].map(([path, cause]) => [relative(folder, join(root, path)), cause]));
  } finally {
    await snapshot.close();
  }
}

function changeOf({ change, path, before, after, what, by, movedFrom, movedTo }: RealChange): Change {
  const { type } = (after ?? before)!;
  return { change, path, type, what, by, sizeBefore: fileSize(before), sizeAfter: fileSize(after), movedFrom, movedTo };
}

function fileSize(entry: Entry | undefined): number | undefined {
  return entry?.type === 'file' ? entry.size : undefined;
}
