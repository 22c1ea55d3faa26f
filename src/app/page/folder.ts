import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { type Branch, branchesOf } from '../../reports/browse/branches.ts';
import { titleOf } from '../../reports/browse/index-path.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import { coverage } from '../compare/coverage.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { withEntry } from './exact-entry.ts';
import { thumbnailKeys } from './thumbnail.ts';

/** A browser can't scroll through a list that is much taller than this many rows. */
const MOST_ENTRIES = 200_000;
/** No file has this many copies, so `coverage` lists every file with its count. */
const UNREACHABLE_COPIES = 1_000_000;

export interface FolderEntry {
  name: string;
  type: EntryType;
  /** Of a folder: that of the files below it. A database has no sizes and no times. */
  size?: number;
  /** For a folder: how many files lie below it. */
  files?: number;
  /** In seconds since 1970. */
  mtime?: number;
  archive?: true;
  rotted?: true;
  /** Why the scan could not see into it. */
  unseen?: string;
  /** The key of its thumbnail. */
  thumbnail?: string;
}

export interface Folder extends Pick<FolderEntry, 'size' | 'files'> {
  /** As the index has it. In a database it is absolute. */
  path: string;
  entries: FolderEntry[];
  /** Set if there are more entries than were listed. */
  more?: true;
}

/** Lists one folder or archive of an index. The arguments are the index and the path. */
export const folder = defineOperation({
  name: 'folder',
  access: 'read',
  input: inputSchema([1, 2], {}),
  run: ({ args }, context): Promise<Folder> =>
    withEntry(args, context, async (tree) => {
      if (tree.top.type !== 'dir' && !tree.top.archive) throw new AlcoveError('usage', `${titleOf(tree)} is no folder`);
      const hasSizes = tree.index.kind === 'Catalog';
      const thumbnailOf = thumbnailKeys(tree.index.folder);
      const listed: Folder = { path: tree.path, entries: [] };
      for await (const branch of branchesOf(tree, { depth: 1 })) {
        const entry = folderEntry(branch, hasSizes, thumbnailOf(branch.entry));
        if (branch.depth === 0) Object.assign(listed, { size: entry.size, files: entry.files });
        else if (listed.entries.length < MOST_ENTRIES) listed.entries.push(entry);
        else return { ...listed, more: true };
      }
      return listed;
    }),
  publish: (result) => result,
});

function folderEntry({ entry, totals }: Branch, hasSizes: boolean, thumbnail: string | undefined): FolderEntry {
  const { path, type, mtime, archive, unseen } = entry;
  const size = hasSizes ? (totals?.size ?? entry.size) : undefined;
  const rotted = entry.rotted !== undefined || undefined;
  return { name: nameOf(path), type, size, files: totals?.files, mtime, archive, rotted, unseen, thumbnail };
}

export interface CopyCount {
  name: string;
  /** On how many disks the file lies. For a folder: the fewest that any file below it has. */
  copies: number;
}

/** Counts the copies of each entry of a catalog's folder, as `coverage` does. Empty files are left out. */
export const folderCopies = defineOperation({
  name: 'folderCopies',
  access: 'read',
  input: inputSchema([1, 2], {}),
  async run({ args }, context): Promise<CopyCount[]> {
    const { index, path } = await withEntry(args, context, (tree) => tree);
    const result = await coverage.run({ args: [`${labelOf(index)}:${path}`], copies: UNREACHABLE_COPIES }, context);
    const fewest = new Map<string, number>();
    const start = path === '' ? 0 : path.length + 1;
    for await (const files of result.findings.batches) {
      for (const file of files) {
        const [name = ''] = file.path.slice(start).split('/', 1);
        fewest.set(name, Math.min(file.copies, fewest.get(name) ?? Infinity));
      }
      if (fewest.size > MOST_ENTRIES) break;
    }
    return [...fewest].map(([name, copies]) => ({ name, copies }));
  },
  publish: (result) => result,
});
