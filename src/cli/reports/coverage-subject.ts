import { join } from 'node:path';
import { readMountTable } from '../../base/mount-table.ts';
import type { DiskOccupant } from '../../indexers/compare/disk-map.ts';
import { folderSide, type ReadListener } from '../../indexers/compare/folder-side.ts';
import { bindingAt } from '../../indexers/disks/locate.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { entriesOf, openEach } from '../../reports/browse/tree.ts';
import { type Sought, soughtFrom } from '../../reports/compare/match.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

/** The folder or the catalog whose files' copies are counted. */
export interface Subject extends DiskOccupant {
  files: AsyncIterable<Sought[]>;
  location(path: string): string;
}

/** An empty file has no contents to lose. */
const counts = ({ type, size }: Entry): boolean => type === 'file' && Boolean(size);

export function catalogSubject(target: IndexPath): Subject {
  const { name, scans } = target.index;
  async function* files(): AsyncGenerator<Sought[]> {
    for await (const tree of openEach([target])) {
      for await (const batch of entriesOf(tree)) yield batch.filter(counts).map(soughtFrom);
    }
  }
  return { name, binding: scans[0]?.binding, files: files(), location: (path) => `${name}:${path}` };
}

/** A file is read only if one of `hashed` has a hash for a file of its size. */
export function folderSubject(folder: string, ignore: string[], hashed: IndexPath[], reading: ReadListener): Subject {
  async function* files(): AsyncGenerator<Sought[]> {
    const sizes = await SizeTable.of(hashed, false);
    const { entries, hashOf } = folderSide(folder, ignore, reading);
    for await (const batch of entries) {
      yield batch.filter(counts).map((entry) => ({
        ...soughtFrom(entry),
        hashes: sizes.algorithms(entry.size!).flatMap((algorithm) => hashOf(entry, algorithm) ?? []),
      }));
    }
  }
  const binding = bindingAt(folder, readMountTable());
  return { name: folder, binding, files: files(), location: (path) => join(folder, path) };
}
