// Finds folders whose files are all somewhere else too. Folders are compared by the contents of their files, at any depth.
// They are taken largest first. Once one is reported as an extra copy, its files no longer count as copies of anything.
// So the folders below it are not reported again, and all the extra copies could go without losing any contents.
import type { IndexPath } from '../browse/index-path.ts';
import { basisOf, type Duplicate, duplicateSets, type DupesOptions } from './dupes.ts';
import { FolderContents } from './folder-contents.ts';
import { type Folder, FolderTable, pathOf } from './folder-table.ts';
import type { Basis } from './match.ts';

export interface FolderPlace {
  index: string;
  path: string;
}

export interface RelatedFolders {
  /** `within`: each file of the first folder has a copy in the second. */
  relation: 'equal' | 'within';
  /** Of the first folder. */
  size: number;
  files: number;
  by: Basis;
  folders: FolderPlace[];
}

export interface FolderDupesOptions extends Pick<DupesOptions, 'scratch' | 'signal'> {
  /** For names with equal contents, the position of the name that stands for each one's file. */
  fileNumbersOf: (names: Duplicate[]) => number[];
  isSizeWanted?: (size: number) => boolean;
  /** If it is given, only folders on two disks are related. */
  areOnTwoDisks?: (a: FolderPlace, b: FolderPlace) => boolean;
}

/** The largest first. */
export async function* duplicateFolders(
  catalogs: IndexPath[],
  { fileNumbersOf, isSizeWanted, areOnTwoDisks, scratch, signal }: FolderDupesOptions,
): AsyncGenerator<RelatedFolders> {
  const table = new FolderTable();
  const contents = new FolderContents();
  const folderOf = table.add.bind(table);
  for await (const { copies } of duplicateSets(catalogs, { archives: false, folderOf, scratch, signal })) {
    signal?.throwIfAborted();
    contents.addSet(copies, fileNumbersOf(copies), basisOf(copies) === 'hash');
  }
  table.finish();
  contents.finish(table.folders.length);

  const candidates = table.folders
    .filter((folder) => !folder.isWrapper && contents.isAllDuplicates(folder) && (isSizeWanted?.(folder.size) ?? true))
    .sort((a, b) => b.size - a.size || a.number - b.number);
  const mayRelate = (a: Folder, b: Folder): boolean => areOnTwoDisks?.(placeOf(a), placeOf(b)) ?? true;

  function related(relation: RelatedFolders['relation'], first: Folder, others: Folder[]): RelatedFolders {
    const by = contents.isByHash(first) ? 'hash' : 'name and size';
    return { relation, size: first.size, files: first.files, by, folders: [first, ...others].map(placeOf) };
  }

  function equalTo(first: Folder, alike: Folder[]): Folder[] {
    const isEqual = (other: Folder): boolean =>
      other !== first && !contents.isSpare(other) && contents.isCopiedIn(other, first);
    if (areOnTwoDisks && !alike.some((other) => mayRelate(first, other) && isEqual(other))) return [];
    const equal: Folder[] = [];
    for (const other of alike) {
      if (!isEqual(other)) continue;
      contents.markSpare(other);
      equal.push(other);
    }
    return equal;
  }

  function smallestContainerOf(folder: Folder): Folder | undefined {
    const containers = [...contents.containersOf(folder, table.folders, (other) => mayRelate(folder, other))];
    return containers.sort((a, b) => a.size - b.size)[0];
  }

  for (const sameSize of runsOfOneSize(candidates)) {
    signal?.throwIfAborted();
    for (const alike of groupsByContents(sameSize, contents)) {
      const [first] = alike as [Folder];
      const equal = equalTo(first, alike);
      if (equal.length > 0) yield related('equal', first, equal);
      for (const folder of alike) {
        const container = contents.isSpare(folder) ? undefined : smallestContainerOf(folder);
        if (!container) continue;
        contents.markSpare(folder);
        yield related('within', folder, [container]);
      }
    }
  }
}

function placeOf(folder: Folder): FolderPlace {
  return { index: folder.index, path: pathOf(folder) };
}

function* runsOfOneSize(folders: Folder[]): Generator<Folder[]> {
  let start = 0;
  for (let end = 1; end <= folders.length; end++) {
    if (folders[end]?.size === folders[start]!.size) continue;
    yield folders.slice(start, end);
    start = end;
  }
}

function groupsByContents(folders: Folder[], contents: FolderContents): Iterable<Folder[]> {
  const groups = new Map<string, Folder[]>();
  for (const folder of folders) {
    if (contents.isSpare(folder)) continue;
    const key = `${folder.files} ${contents.fingerprint(folder)}`;
    const group = groups.get(key);
    if (group) group.push(folder);
    else groups.set(key, [folder]);
  }
  return groups.values();
}
