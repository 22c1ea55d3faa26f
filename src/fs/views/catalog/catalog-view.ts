import { counted, formatTime } from '../../../base/quantities.ts';
import { readIndex } from '../../../store/indexes.ts';
import { refusal } from '../../mount/errno.ts';
import type { View, ViewContext } from '../view.ts';
import { attributesOf } from './attributes.ts';
import { DiskFiles } from './disk-files.ts';
import { newScanCache } from './scan-cache.ts';
import { ScanTree } from './scan-tree.ts';

export interface CatalogViewSpec {
  /** Open the real files while the disk is connected. */
  openFiles?: boolean;
  name: string;
}

/** A disk as it was last scanned. Its files have contents only with `openFiles`. Empty until there is a scan. */
export function openCatalogView({ name, openFiles = false }: CatalogViewSpec, context: ViewContext): View {
  const { paths, allowOther } = context;
  const files = new DiskFiles(context, openFiles);
  const ref = { kind: 'Catalog', name } as const;
  const index = readIndex(paths, ref);
  const cache = newScanCache();
  const tree = index?.scans[0] && new ScanTree(index, cache, { checked: allowOther, openFiles });
  const scan = tree?.scan;
  const emptyRoot = attributesOf({ path: '', type: 'dir' }, { at: Date.now() }, allowOther);
  return {
    immutable: !openFiles,
    stat: (path) => (tree ? files.stat(tree, path) : path === '' ? emptyRoot : undefined),
    list: (path) => tree?.list(path) ?? [],
    listInBatches: (path, take) => tree?.listInBatches(path, take),
    readlink: (path) => tree?.readlink(path) ?? Promise.reject(refusal('ENOENT')),
    open: (path, flags) => (tree ? files.open(tree, path, flags) : Promise.reject(refusal('EACCES'))),
    openOriginal: (path) => (tree ? files.openOriginal(tree, path) : undefined),
    space: () => ({ total: scan?.total ?? scan?.size ?? 0, free: scan?.free ?? 0 }),
    report: () => ({
      detail: scan ? `${counted(scan.entries, 'entry', 'entries')} as of ${formatTime(scan.at)}` : 'not scanned yet',
      entries: scan?.entries,
      warnings: [],
    }),
    stale: () => (readIndex(paths, ref)?.scans[0]?.id === scan?.id ? undefined : `${name} has another scan`),
    close: () => cache.snapshots.close(),
  };
}
