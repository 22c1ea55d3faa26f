import { join } from 'node:path';
import { readMountTable } from '../../base/mount-table.ts';
import type { Holder } from '../../indexers/compare/disk-map.ts';
import { folderSide, type Reading } from '../../indexers/compare/folder-side.ts';
import { bindingAt } from '../../indexers/disks/locate.ts';
import type { Target } from '../../search/browse/target.ts';
import { entriesOf, openEach } from '../../search/browse/tree.ts';
import { type Sought, soughtFrom } from '../../search/compare/match.ts';
import { SizeTable } from '../../search/compare/size-table.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

/** The folder or the catalog whose files' copies are counted. */
export interface Subject extends Holder {
  files: AsyncIterable<Sought[]>;
  location(path: string): string;
}

/** An empty file has no contents to lose. */
const counts = ({ type, size }: Entry): boolean => type === 'file' && Boolean(size);

export function catalogSubject(target: Target): Subject {
  const { name, scans } = target.index;
  async function* files(): AsyncGenerator<Sought[]> {
    for await (const tree of openEach([target])) {
      for await (const batch of entriesOf(tree)) yield batch.filter(counts).map(soughtFrom);
    }
  }
  return { name, binding: scans[0]?.binding, files: files(), location: (path) => `${name}:${path}` };
}

/** A file is read only if one of `hashed` has a hash for a file of its size. */
export function folderSubject(folder: string, ignore: string[], hashed: Target[], reading: Reading): Subject {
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
