// Readers see a live database's changes because each block is patched as it is read. A block keeps its id, and covers the
// same range of paths as before, so walk order, the trigram index and caches of unpatched blocks all still hold.
import fs from 'node:fs';
import { comparePaths, isWithin } from '../../base/bytes.ts';
import { countLeading } from '../../base/count-leading.ts';
import { type Block, blockPaths, decodeBlock, DIR, encodeBlock, UNLISTED } from '../snapshot/block.ts';
import { fold } from '../snapshot/fold.ts';
import type { BlockDirectory } from '../snapshot/layout.ts';
import type { SnapshotFile } from '../snapshot/snapshot-file.ts';
import type { Need } from '../snapshot/trigrams.ts';
import { type ChangeBatch, logStamp, readLog } from './change-log.ts';
import { type ChangedPath, ChangeTree } from './change-tree.ts';

/** The most entries in a piece of a patched block. Matching takes more than linear time in the size of a block. */
const PIECE_ENTRIES = 2048;

type Row = Pick<ChangedPath, 'path' | 'name' | 'depth' | 'kind'>;

/** The changes that were last read for each open snapshot. */
const lastRead = new WeakMap<SnapshotFile, { stamp: string; changes: ChangedBlocks | undefined }>();

/**
 * The changes to an open snapshot, as they are now. Undefined if there are none. It costs a stat unless they are new.
 * Throws `ENOENT` if a later scan has replaced the snapshot, because its changes are then gone.
 */
export async function changesTo(file: SnapshotFile, path: string): Promise<ChangedBlocks | undefined> {
  if (file.head.details !== 'stamps') return undefined;
  const stamp = logStamp(path);
  const last = lastRead.get(file);
  if (last && last.stamp === stamp) return last.changes;
  const batches = stamp === undefined ? [] : readLog(path).batches;
  // A snapshot is removed before its log is.
  if (batches.length === 0) fs.accessSync(path);
  const changes = batches.length > 0 ? new ChangedBlocks(batches, await file.directory()) : undefined;
  if (stamp !== undefined) lastRead.set(file, { stamp, changes });
  return changes;
}

export class ChangedBlocks {
  /** The latest list of mount points, if it is no longer the scan's. */
  readonly mounts: string[] | undefined;
  readonly #directory: BlockDirectory;
  readonly #tree = new ChangeTree();
  /** For each block that differs, the changed paths in its range. There are none if it lies within a removed folder. */
  readonly #byBlock = new Map<number, ChangedPath[]>();
  /** A process that searches often patches each block once. */
  readonly #pieces = new Map<number, Buffer[]>();
  readonly #foldedAdditions = new Map<number, string>();

  constructor(batches: ChangeBatch[], directory: BlockDirectory) {
    this.#directory = directory;
    this.mounts = batches.findLast((batch) => batch.mounts)?.mounts;
    for (const batch of batches) for (const folder of batch.folders) this.#tree.apply(folder);
    let id = 0;
    for (const change of this.#tree.paths()) {
      const nextStart = directory[id + 1]?.[0];
      if (nextStart !== undefined && comparePaths(nextStart, change.path) <= 0) id = this.#blockOf(change.path);
      this.#changesIn(id).push(change);
      if (!change.hides) continue;
      for (let later = id + 1; isWithin(directory[later]?.[0] ?? '', change.path); later++) this.#changesIn(later);
    }
  }

  has(id: number): boolean {
    return this.#byBlock.has(id);
  }

  /** The blocks that hold the entry of a folder whose names have changed. The stamps in them can't be trusted. */
  blocksOfChangedFolders(): Set<number> {
    const paths = [...this.#byBlock.values()].flat().map(({ path }) => path);
    const folders = new Set(paths.map((path) => path.slice(0, path.lastIndexOf('/')) || '/'));
    return new Set([...folders].map((folder) => this.#blockOf(folder)));
  }

  /** Adds the blocks whose new entries may meet the need, to those that the trigram index gave. */
  candidates(indexed: number[], needIn: Need): number[] {
    const ids = new Set(indexed);
    for (const id of this.#byBlock.keys()) {
      if (!ids.has(id) && meets(needIn, this.#additionsTo(id))) ids.add(id);
    }
    return [...ids].sort((a, b) => a - b);
  }

  /** A block as it is now, given its stored bytes. */
  patch(id: number, bytes: Buffer): Block {
    return this.has(id) ? blockOf(this.#rowsOf(id, bytes)) : decodeBlock(bytes);
  }

  /** The same as bytes, in pieces of a usual size. There is none if all its entries are gone. */
  patchInPieces(id: number, bytes: Buffer): Buffer[] {
    if (!this.has(id)) return [bytes];
    const known = this.#pieces.get(id);
    if (known) return known;
    const rows = this.#rowsOf(id, bytes);
    const pieces: Buffer[] = [];
    for (let first = 0; first < rows.length; first += PIECE_ENTRIES) {
      pieces.push(encodeBlock(blockOf(rows.slice(first, first + PIECE_ENTRIES))).bytes);
    }
    this.#pieces.set(id, pieces);
    return pieces;
  }

  #blockOf(path: string): number {
    return countLeading(this.#directory, ([first]) => comparePaths(first, path) <= 0) - 1;
  }

  #changesIn(id: number): ChangedPath[] {
    const changes = this.#byBlock.get(id) ?? [];
    this.#byBlock.set(id, changes);
    return changes;
  }

  #additionsTo(id: number): string {
    let folded = this.#foldedAdditions.get(id);
    if (folded === undefined) {
      const added = this.#changesIn(id).filter(({ kind }) => kind !== undefined);
      // Folded as a block's names are.
      folded = fold(
        added
          .map(({ path }) => path)
          .join('/')
          .replaceAll('/', '\0'),
      );
      this.#foldedAdditions.set(id, folded);
    }
    return folded;
  }

  /** Merges a block's own entries with the changes in its range. Both are in walk order. */
  #rowsOf(id: number, bytes: Buffer): Row[] {
    const stored = decodeBlock(bytes);
    const paths = blockPaths(stored, '/');
    const changes = this.#changesIn(id);
    const rows: Row[] = [];
    // Stored entries that are deeper than this lie below a hidden one. That may be one of the folders above the block.
    const firstHidden = paths.slice(0, stored.context).findIndex((path) => this.#tree.find(path).isHidden);
    let hiddenBelow = firstHidden < 0 ? Infinity : firstHidden;
    let at = stored.context;
    const copyUpTo = (end: number): void => {
      for (; at < end; at++) {
        const depth = stored.depths[at]!;
        if (depth > hiddenBelow) continue;
        hiddenBelow = Infinity;
        rows.push({ path: paths[at]!, name: stored.names[at]!, depth, kind: stored.kinds[at] });
      }
    };
    for (const change of changes) {
      copyUpTo(countLeading(paths, (path) => comparePaths(path, change.path) < 0));
      if (change.kind !== undefined) rows.push(change);
      if (paths[at] !== change.path) continue;
      at++;
      if (change.depth <= hiddenBelow) hiddenBelow = change.hides ? change.depth : Infinity;
    }
    copyUpTo(paths.length);
    return rows;
  }
}

function blockOf(rows: Row[]): Block {
  const [first] = rows;
  const names = first ? first.path.split('/').slice(0, first.depth) : [''];
  const context = names.length;
  const depths = names.map((_name, depth) => depth);
  const kinds = names.map(() => DIR | UNLISTED);
  for (const { name, depth, kind = DIR } of rows) {
    names.push(name);
    depths.push(depth);
    kinds.push(kind);
  }
  return { context, names, depths, kinds };
}

/** Needs may share parts, so `known` has the answers for those that are done. */
function meets(need: Need, folded: string, known = new Map<Need, boolean>()): boolean {
  if (typeof need === 'string') return folded.includes(need);
  const partMeets = (part: Need): boolean => known.get(part) ?? meets(part, folded, known);
  const result = 'all' in need ? need.all.every(partMeets) : need.any.some(partMeets);
  known.set(need, result);
  return result;
}
