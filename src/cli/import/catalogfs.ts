import fs from 'node:fs';
import { basename, resolve } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, type Problem, sentenceOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { shortenPath } from '../../base/paths.ts';
import { counted } from '../../base/quantities.ts';
import { readCatalogFsIndex } from '../../formats/catalogfs/read-index.ts';
import type { Context } from '../command.ts';
import { bringCatalogs, originOf, surveyScan } from './catalogs.ts';
import type { ImportRequest } from './destination.ts';

const MOST_NAMED = 20;

export async function importCatalogFs(request: ImportRequest, context: Context): Promise<void> {
  const { path = resolve('.'), force, destination } = request;
  const { terminal, paths } = context;
  const stats = fs.statSync(fsPath(path));
  if (!stats.isDirectory()) {
    const remedy = path.endsWith('.tar')
      ? 'Unpack it first, with `tar -xpf`.'
      : 'Name the folder that holds the index.';
    throw new AlcoveError('bad-input', `${path} is not a CatalogFS index, which is a folder`, { remedy });
  }
  if (readMountTable().some((mount) => mount.path === path && /^fuse\.(catalogfs|alcove)$/.test(mount.type))) {
    throw new AlcoveError('refused', `${path} is mounted, which hides the index`, { remedy: 'Unmount it first.' });
  }
  let unreadable = 0;
  const onProblem = (problem: Problem): void => {
    if (!force) {
      const remedy = 'Nothing was imported. If the rest is an index, --force keeps such files by their names.';
      throw AlcoveError.from({ ...problem, remedy });
    }
    if (unreadable++ < MOST_NAMED) terminal.warn(sentenceOf(problem));
  };
  const survey = await surveyScan({ entries: () => readCatalogFsIndex(path, onProblem) });
  if (survey.files <= unreadable) {
    throw new AlcoveError('bad-input', `${path} holds no CatalogFS index files`, {
      remedy: 'Name the index: `alcove import catalogfs PATH`.',
    });
  }
  if (unreadable > 0) terminal.warn(`${counted(unreadable, 'entry', 'entries')} came over by name alone`);
  const scan = {
    name: basename(path),
    description: `From the CatalogFS index ${shortenPath(path, paths.home)}`,
    tags: [],
    origin: originOf(path, ''),
    at: Math.floor(stats.mtimeMs),
    entries: () => readCatalogFsIndex(path, () => undefined),
  };
  await bringCatalogs([[scan, survey]], destination, context);
}
