// lolcate's index of a database: a file `db.lz4` with one path on each line.
import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { digest, randomId } from '../../../base/digest.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { lolcatePaths } from '../../../formats/lolcate/paths.ts';
import { databaseFromPaths } from '../../../indexers/database/from-paths.ts';
import type { ResourceOf } from '../../../manifests/resource.ts';
import { outsidePass } from '../../../reconciler/parts/catalog/commit.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan, indexFolder } from '../../../store/indexes.ts';

/** Reads an index to its end, and throws if it is cut off or damaged. */
export function checkLolcateIndex(file: string): void {
  try {
    const batches = lolcatePaths(file);
    while (!batches.next().done) continue;
  } catch (error) {
    if (!(error instanceof AlcoveError)) throw error;
    const remedy = 'Move it away, and Alcove indexes the folders afresh.';
    throw AlcoveError.from({ ...error, message: error.message, remedy });
  }
}

/** Stores an index as a database's first scan, and returns the number of its paths. The disks need not be connected. */
export function importLolcateIndex(paths: Paths, resource: ResourceOf<'Database'>, file: string): Promise<number> {
  const { kind, name, description } = resource;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- all but `refresh` shapes a scan
  const { refresh, ...rules } = resource.spec;
  const folder = indexFolder(paths, resource);
  const scan = { id: randomId(), at: Math.floor(fs.statSync(fsPath(file)).mtimeMs), rulesHash: digest(rules) };
  // If a folder is empty but lolcate lists files in it, it is the mount point of a disk that is not connected.
  const mounts = rules.dirs.filter((dir) => isEmptyFolder(dir) && listsPathsBelow(file, dir));
  return withDraft(folder, async (draft) => {
    const meta = { kind, name, ...scan, roots: rules.dirs, rules, mounts };
    const entries = await databaseFromPaths(lolcatePaths(file), draft, meta);
    const index = { kind, name, description, folder, tags: [], scans: [] };
    await outsidePass(paths).commit(() => commitScan(index, draft, { ...scan, entries, warnings: [] }));
    return entries;
  });
}

function isEmptyFolder(folder: string): boolean {
  return unlessMissing(() => fs.readdirSync(fsPath(folder)))?.length === 0;
}

function listsPathsBelow(file: string, folder: string): boolean {
  for (const batch of lolcatePaths(file)) {
    if (batch.some((path) => path.startsWith(`${folder}/`))) return true;
  }
  return false;
}
