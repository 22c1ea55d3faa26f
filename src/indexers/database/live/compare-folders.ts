import type { OnProgress } from '../../../base/progress.ts';
import { readLog } from '../../../store/changes/change-log.ts';
import type { FolderChanges } from '../../../store/changes/change-tree.ts';
import type { DatabaseRules } from '../rules.ts';
import { Folder } from './folder.ts';
import { FolderReader } from './folder-reader.ts';
import { StoredNames } from './stored-names.ts';
import { foldersAbove, TreeSync } from './tree-sync.ts';

export interface Comparison {
  rules: DatabaseRules;
  snapshot: string;
  /** The folders to compare, each with all below it. */
  tops: string[];
}

export interface Differences {
  /** For each of `tops` that differs, the changes that would bring the database into line. */
  changes: [top: string, folders: FolderChanges[]][];
  /** The mount points that were found in addition to the stored ones. */
  mounts: string[];
}

/** Compares the folders that a live database can't watch with the disk. It writes nothing. Shares can hang, so it is a job. */
export async function compareFolders(
  { rules, snapshot, tops }: Comparison,
  onProgress: OnProgress,
): Promise<Differences> {
  const names = await StoredNames.open(snapshot, readLog(snapshot).batches);
  const knownMounts = new Set(names.mounts);
  const sync = new TreeSync(rules, new FolderReader(rules, true), names, { watch: () => true });
  const changes: Differences['changes'] = [];
  let done = 0;

  const compareBelow = async (top: Folder): Promise<void> => {
    const stack = [top];
    for (let folder = stack.pop(); folder; folder = stack.pop()) {
      const { found } = await sync.visit(folder);
      for (const child of found.reverse()) stack.push(child);
      folder.children = undefined;
      onProgress({ activity: 'scanning', done: ++done, unit: 'entries' });
    }
    const folders = names.takeBatch()?.folders ?? [];
    if (folders.length > 0) changes.push([top.path, folders]);
  };

  // The folders on the way are read too, for their ignore files.
  const wanted = new Set(tops);
  const onTheWay = new Set(tops.flatMap(foldersAbove));
  const stack = rules.dirs.map((path) => new Folder(undefined, path, 'root'));
  for (let folder = stack.pop(); folder; folder = stack.pop()) {
    if (wanted.has(folder.path)) await compareBelow(folder);
    else if (onTheWay.has(folder.path)) for (const child of (await sync.visit(folder, true)).found) stack.push(child);
  }
  await names.close();
  return { changes, mounts: [...names.mounts].filter((path) => !knownMounts.has(path)) };
}
