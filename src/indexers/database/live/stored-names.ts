import type { ChangeBatch } from '../../../store/changes/change-log.ts';
import {
  type ChangeNode,
  ChangeTree,
  childPath,
  type FolderChanges,
  GONE,
} from '../../../store/changes/change-tree.ts';
import { UNLISTED } from '../../../store/snapshot/block.ts';
import { openScannedTree, type ScannedTree } from '../../../store/snapshot/reader.ts';
import type { ScanNotes } from '../rules.ts';

/** What a live database says at this moment: its scan, and the changes since. It writes nothing itself. */
export class StoredNames {
  entries: number;
  /** How many changes there have been since the scan. */
  changeCount = 0;
  /** The folders that are mounts of their own, or have been absent since they were. */
  readonly mounts: Set<string>;
  readonly #scanned: ScannedTree;
  readonly #tree = new ChangeTree();
  #unsaved: FolderChanges[] = [];
  #savedMounts: string;

  private constructor(scanned: ScannedTree, batches: ChangeBatch[]) {
    this.#scanned = scanned;
    this.entries = batches.at(-1)?.entries ?? scanned.totals.entries;
    this.mounts = new Set(
      batches.findLast(({ mounts }) => mounts)?.mounts ?? (scanned.meta as Partial<ScanNotes>).mounts,
    );
    this.#savedMounts = [...this.mounts].join('\0');
    for (const batch of batches) for (const folder of batch.folders) this.#apply(folder);
  }

  static async open(snapshot: string, batches: ChangeBatch[]): Promise<StoredNames> {
    return new StoredNames(await openScannedTree(snapshot), batches);
  }

  /** The kind of each name in a folder. */
  async kindsIn(folder: string): Promise<Map<string, number>> {
    const { node, isHidden } = this.#tree.find(folder);
    const kinds = isHidden ? new Map<string, number>() : await this.#scanned.childKinds(folder);
    for (const [name, { kind, hides }] of node?.children ?? []) {
      if (kind !== undefined) kinds.set(name, kind);
      else if (hides) kinds.delete(name);
    }
    return kinds;
  }

  /** Makes changes to one folder. `before` is what `kindsIn` gave for it. */
  async change([folder, changes]: FolderChanges, before: Map<string, number>): Promise<void> {
    if (changes.length === 0) return;
    const kinds = new Map(before);
    let entries = this.entries;
    for (const [name, kind] of changes) {
      entries += countOf(kind) - countOf(kinds.get(name));
      if (kind === GONE) entries -= await this.#countBelow(childPath(folder, name));
      kinds.set(name, kind);
    }
    this.entries = entries;
    this.#apply([folder, changes]);
    this.#unsaved.push([folder, changes]);
  }

  /** What has changed since the last call, if anything has. */
  takeBatch(): ChangeBatch | undefined {
    const mounts = [...this.mounts];
    const hasNewMounts = mounts.join('\0') !== this.#savedMounts;
    if (this.#unsaved.length === 0 && !hasNewMounts) return undefined;
    const folders = this.#unsaved;
    this.#unsaved = [];
    this.#savedMounts = mounts.join('\0');
    return { folders, entries: this.entries, ...(hasNewMounts && { mounts }) };
  }

  close(): Promise<void> {
    return this.#scanned.close();
  }

  #apply(folder: FolderChanges): void {
    this.#tree.apply(folder);
    this.changeCount += folder[1].length;
  }

  async #countBelow(path: string): Promise<number> {
    const { node, isHidden } = this.#tree.find(path);
    const scanned = isHidden ? 0 : await this.#scannedBelow(path);
    return scanned + (node ? await this.#gainBelow(node, path, isHidden) : 0);
  }

  async #scannedBelow(path: string): Promise<number> {
    return (await this.#scanned.totalsOf(path))?.entries ?? 0;
  }

  /** How many more entries lie below a path than the scan has there. If `isHidden`, the scan counts as having none. */
  async #gainBelow(node: ChangeNode, path: string, isHidden: boolean): Promise<number> {
    let gain = 0;
    for (const [name, child] of node.children ?? []) {
      const below = childPath(path, name);
      const replacesScanned = !isHidden && (child.hides || child.kind !== undefined);
      if (replacesScanned && (await this.#scanned.entry(below))) gain--;
      if (replacesScanned && child.hides) gain -= await this.#scannedBelow(below);
      gain += countOf(child.kind);
      if (child.children) gain += await this.#gainBelow(child, below, isHidden || child.hides);
    }
    return gain;
  }
}

/** What an entry of this kind adds to a database's count. */
function countOf(kind: number | undefined): number {
  return kind === undefined || kind === GONE || kind & UNLISTED ? 0 : 1;
}
