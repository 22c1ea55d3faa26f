import fs from 'node:fs';
import { sweepTemporaries, temporaryFor } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { digest, randomId } from '../../base/digest.ts';
import { unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { lolcatePaths } from '../../formats/lolcate/paths.ts';
import { databaseFromPaths } from '../../indexers/database/from-paths.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { outsidePass } from '../../reconciler/parts/catalog/outside-pass.ts';
import { commitScan, indexFolder, snapshotFile } from '../../store/indexes.ts';
import { makePrivateFolder } from '../../store/json-file.ts';

/** Makes a `db.lz4` a database's first scan, and returns how many paths came over. Its disks need not be there. */
export async function carryIndex(paths: Paths, resource: ResourceOf<'Database'>, file: string): Promise<number> {
  const { kind, name, description } = resource;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- all but `refresh` shapes a scan
  const { refresh, ...rules } = resource.spec;
  const folder = indexFolder(paths, resource);
  const scan = { id: randomId(), at: Math.floor(fs.statSync(fsPath(file)).mtimeMs), rulesHash: digest(rules) };
  // An empty folder of which lolcate lists the contents is the mount point of a disk that is away.
  const mounts = rules.dirs.filter(
    (dir) => unlessMissing(() => fs.readdirSync(fsPath(dir)))?.length === 0 && listsBelow(file, dir),
  );
  makePrivateFolder(folder);
  sweepTemporaries(folder);
  const draft = temporaryFor(snapshotFile(folder, scan));
  try {
    const entries = await databaseFromPaths(lolcatePaths(file), draft, {
      kind,
      name,
      ...scan,
      roots: rules.dirs,
      rules,
      mounts,
    });
    const index = { kind, name, description, folder, tags: [], scans: [] };
    await outsidePass(paths).commit(() => commitScan(index, draft, { ...scan, entries, warnings: [] }));
    return entries;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function listsBelow(file: string, dir: string): boolean {
  for (const batch of lolcatePaths(file)) if (batch.some((path) => path.startsWith(`${dir}/`))) return true;
  return false;
}
