import { isDeepStrictEqual } from 'node:util';
import { nameOf, parentOf } from '../../base/entry-path.ts';
import { mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { OnProgress } from '../../base/progress.ts';
import { MAX_CAUSE_LENGTH } from '../../formats/catalog-export/entry-line.ts';
import type { ScanMeta } from '../../store/catalog/scan-meta.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { walkTree } from '../walk/walk-tree.ts';
import { absentMounts, NOT_MOUNTED } from './absent-mounts.ts';
import { ArchiveLister } from './archive-lister.ts';
import { COVERED_BY_VIEW, coveredFolders, mountedDisksOf } from './inner-mounts.ts';
import { mergeScans, type MergeRules, type MergeTally } from './merge.ts';
import type { MoveLedger } from './moves/ledger.ts';
import type { ScanOrder } from './scan-folder.ts';
import { Warnings } from './warnings.ts';

/** The types under which FAT and exFAT are mounted. They store local time. */
const LOCAL_TIME = new Set(['vfat', 'msdos', 'exfat', 'fuseblk']);

type WalkFacts = Pick<ScanMeta, 'mounts' | 'mountedDisks' | 'knowsLinks' | 'listedWith'>;

/** A scan's first pass: the walk, merged with the previous scan. */
export class WalkPass {
  readonly tally: MergeTally = {
    changed: false,
    annotated: false,
    refreshed: false,
    had: 0,
    dropped: 0,
    added: 0,
    modified: 0,
  };
  readonly warnings = new Warnings();
  /** Known once the entries have ended. */
  facts: WalkFacts = {};
  /** Set if archives are listed. */
  readonly archives: ArchiveLister | undefined;
  readonly #previous: Snapshot | undefined;
  readonly #order: ScanOrder;
  readonly #onProgress: OnProgress;
  readonly #enteredMounts = new Set<string>();
  /** Where earlier entries are kept, and why. */
  readonly #unseen = new Map<string, string>();
  /** The same without the points of absent mounts, whose folders can be read and may hold files of their own. */
  readonly #outOfReach = new Set<string>();
  #done = 0;

  constructor(order: ScanOrder, previous: Snapshot | undefined, onProgress: OnProgress) {
    this.archives = order.archives ? new ArchiveLister(order, previous, this.warnings, () => this.report()) : undefined;
    this.#previous = previous;
    this.#order = order;
    this.#onProgress = onProgress;
  }

  async *entries(moves: MoveLedger | undefined): AsyncGenerator<Entry[]> {
    const { archives } = this;
    const previous = this.#previous;
    const { root, hash, otherDisk, relist, guard } = this.#order;
    const table = readMountTable();
    const before = (previous?.meta.scan ?? {}) as WalkFacts;
    const known = otherDisk ? [] : (this.#order.mounts ?? []);
    const { absent, preserved } = absentMounts(root, known);
    const covered =
      previous && !otherDisk
        ? await coveredFolders(root, table, previous, { known, accept: !guard })
        : new Map<string, string>();
    for (const path of absent) this.#unseen.set(path, NOT_MOUNTED);
    for (const [path, cause] of covered) {
      this.#unseen.set(path, cause);
      this.#outOfReach.add(path);
    }
    const rules: MergeRules = {
      previous: previous?.entries(),
      inherit: !otherDisk,
      unreadable: this.#unseen,
      preserved,
      relist,
      moves,
      canRead: hash !== 'none',
      storesLocalTime: LOCAL_TIME.has(mountHolding(table, root)?.type ?? ''),
      markOf: (path) => this.#markOf(path),
      membersOf: archives && ((archive) => archives.list(archive)),
      revisedMembersOf: (archive) => archives?.revise(archive),
    };
    const unreported = new Set(this.#unseen.keys());
    const keptMounts = new Set<string>();
    for await (const batch of mergeScans(this.#walk(new Set(covered.keys())), rules, this.tally)) {
      // A mount point that is now ignored is in no batch, and is forgotten.
      for (const { path } of unreported.size > 0 ? batch : []) {
        if (!unreported.delete(path)) continue;
        for (const point of known)
          if (point === path || (covered.has(path) && point.startsWith(`${path}/`))) keptMounts.add(point);
        const cause = this.#unseen.get(path);
        const until = cause === COVERED_BY_VIEW ? '' : ', until an update with --force';
        this.warnings.add(`${path}: ${cause}; its entries are kept${until}`);
      }
      this.report();
      yield batch;
    }
    const points = { entered: this.#enteredMounts, kept: keptMounts };
    const mounts = [...new Set([...points.entered, ...points.kept])].sort();
    this.facts = {
      mounts: mounts.length > 0 ? mounts : undefined,
      mountedDisks: mountedDisksOf(root, table, points, before.mountedDisks),
      knowsLinks: true,
      listedWith: archives?.rules,
    };
    if (!isDeepStrictEqual(asStored(this.facts), asStored(before))) this.tally.refreshed = true;
  }

  /** Whether a path lies in a folder that can't be read, or where a mount shows other files than the scan's. */
  isOutOfReach(path: string): boolean {
    return isAtOrBelow(path, this.#outOfReach);
  }

  /** An unseen folder has one warning for all that it holds. */
  warnUnlessUnseen(path: string, text: string): void {
    if (!isAtOrBelow(path, this.#unseen)) this.warnings.add(`${path}: ${text}`);
  }

  #markOf(path: string): string | undefined {
    if (this.#outOfReach.has(parentOf(path))) return undefined;
    // Only root may read the `lost+found` at the top of a disk. Marking it would make every report on such a disk fail.
    const isOnTop = parentOf(path) === '' || this.#enteredMounts.has(parentOf(path));
    return isOnTop && nameOf(path) === 'lost+found' ? undefined : this.#unseen.get(path)?.slice(0, MAX_CAUSE_LENGTH);
  }

  async *#walk(skip: Set<string>): AsyncGenerator<Entry[]> {
    const { root, ignore, oneReader, previous } = this.#order;
    for await (const { entries, unreadable, mounts } of walkTree(root, { ignore, oneReader, skip })) {
      for (const path of mounts) if (path !== '') this.#enteredMounts.add(path);
      for (const { path, cause } of unreadable) {
        this.#unseen.set(path, cause);
        this.#outOfReach.add(path);
        this.warnings.add(`${path || '.'}: ${cause}${previous ? '; what was known of it is kept' : ''}`);
      }
      this.#done += entries.length;
      yield entries;
    }
  }

  report(): void {
    this.#onProgress({ activity: 'scanning', done: this.#done, unit: 'entries' });
  }
}

/** Whether a path, or a folder above it, is among `paths`. */
export function isAtOrBelow(path: string, paths: Pick<Set<string>, 'has' | 'size'>): boolean {
  if (paths.size === 0) return false;
  for (let end = path.length; end > 0; end = path.lastIndexOf('/', end - 1)) {
    if (paths.has(path.slice(0, end))) return true;
  }
  return paths.has('');
}

/** Without the keys that are undefined, as JSON leaves them out. */
function asStored({ mounts, mountedDisks, knowsLinks, listedWith }: WalkFacts): unknown {
  return JSON.parse(JSON.stringify({ mounts, mountedDisks, knowsLinks, listedWith }));
}
