import { sentenceOf } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { counted } from '../../../base/quantities.ts';
import { selects } from '../../../base/resource-ref.ts';
import type { Specs } from '../../../base/generated/specs.ts';
import { isScanIntact, listIndexes, type ScanRecord, type StoredIndex } from '../../../store/indexes.ts';
import { refusal } from '../../mount/errno.ts';
import type { View, ViewContext } from '../view.ts';
import { attributesOf } from './attributes.ts';
import { DiskFiles } from './disk-files.ts';
import { newScanCache } from './scan-cache.ts';
import { ScanTree } from './scan-tree.ts';

const MOST_WARNINGS = 20;

export type ShelfViewSpec = Required<Pick<Specs['Shelf'], 'in'>> & Pick<Specs['Shelf'], 'openFiles'>;

/** A folder for each scanned catalog in the store that the spec picks, declared or not. */
export function openShelfView(spec: ShelfViewSpec, context: ViewContext): View {
  const { paths, allowOther } = context;
  const files = new DiskFiles(context, spec.openFiles ?? false);
  const { catalogs, warnings } = shelved(spec, paths);
  const cache = newScanCache();
  const options = { checked: allowOther, openFiles: spec.openFiles };
  const trees = new Map(catalogs.map((index) => [index.name, new ScanTree(index, cache, options)]));
  const scans = catalogs.map((index) => index.scans[0]!);
  const sum = (figure: (scan: ScanRecord) => number): number => scans.reduce((all, scan) => all + figure(scan), 0);
  const latest = scans.reduce((at, scan) => Math.max(at, scan.at), 0) || Date.now();
  const root = attributesOf({ path: '', type: 'dir' }, { at: latest }, allowOther);

  function within<T>(path: string, act: (tree: ScanTree, inside: string) => T): T {
    const slash = path.indexOf('/');
    const tree = trees.get(slash < 0 ? path : path.slice(0, slash));
    if (!tree) throw refusal('ENOENT');
    return act(tree, slash < 0 ? '' : path.slice(slash + 1));
  }

  const folders = catalogs.map(({ name }) => ({ name, type: 'dir' as const }));
  const entries = sum((scan) => scan.entries);
  return {
    immutable: !spec.openFiles,
    stat: (path) => (path === '' ? root : within(path, (tree, inside) => files.stat(tree, inside))),
    list: (path) => (path === '' ? folders : within(path, (tree, inside) => tree.list(inside))),
    listInBatches: (path, take) =>
      path === '' ? take(folders) : within(path, (tree, inside) => tree.listInBatches(inside, take)),
    readlink: (path) => within(path, (tree, inside) => tree.readlink(inside)),
    open: async (path, flags) => within(path, (tree, inside) => files.open(tree, inside, flags)),
    openOriginal: (path) =>
      path === '' ? undefined : within(path, (tree, inside) => files.openOriginal(tree, inside)),
    space: () => ({
      total: sum((scan) => scan.total ?? scan.size ?? 0),
      free: sum((scan) => scan.free ?? 0),
    }),
    report: () => ({
      detail: `${counted(catalogs.length, 'catalog')}, ${counted(entries, 'entry', 'entries')}`,
      entries,
      warnings: warnings.slice(0, MOST_WARNINGS),
    }),
    stale() {
      const now = shelved(spec, paths).catalogs;
      const changed = now.find((index) => trees.get(index.name)?.scan.id !== index.scans[0]!.id)?.name;
      if (changed !== undefined) return trees.has(changed) ? `${changed} has another scan` : `${changed} is new`;
      const names = new Set(now.map((index) => index.name));
      const gone = catalogs.find(({ name }) => !names.has(name));
      return gone && `${gone.name} is gone`;
    },
    close: () => cache.snapshots.close(),
  };
}

/** A catalog that can't be read is left out, so that it spoils no `du` or `find` over the others. */
function shelved(spec: ShelfViewSpec, paths: Paths): { catalogs: StoredIndex[]; warnings: string[] } {
  const warnings: string[] = [];
  const catalogs = listIndexes(paths, (problem) => warnings.push(sentenceOf(problem))).filter((index) => {
    const picked = spec.in.length === 0 || spec.in.some((selector) => selects(selector, index));
    if (index.kind !== 'Catalog' || !picked || !index.scans[0]) return false;
    if (isScanIntact(index.folder, index.scans[0])) return true;
    warnings.push(`${index.name} is left out: its scan is damaged`);
    return false;
  });
  return { catalogs, warnings };
}
