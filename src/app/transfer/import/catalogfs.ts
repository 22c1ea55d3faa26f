import fs from 'node:fs';
import { basename } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, type Problem, sentenceOf } from '../../../base/error.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import { shortenPath } from '../../../base/paths.ts';
import { counted } from '../../../base/quantities.ts';
import { readCatalogFsIndex } from '../../../formats/catalogfs/read-index.ts';
import type { OperationContext } from '../../operation.ts';
import { importCatalogs, originOf } from './catalogs.ts';
import type { ImportedItem, ImportRequest } from './importer.ts';
import { type ScanSummary, summarizeScan } from './scan-summary.ts';

/** How many unreadable files get a warning of their own. */
const MAX_WARNINGS = 20;

export async function* importCatalogFs(
  request: ImportRequest,
  context: OperationContext,
): AsyncGenerator<ImportedItem> {
  const { path = context.cwd, force, destination } = request;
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
  const summary = await checkIndex(path, force, context);
  const scan = {
    name: basename(path),
    description: `From the CatalogFS index ${shortenPath(path, context.paths.home)}`,
    tags: [],
    origin: originOf(path, ''),
    at: Math.floor(stats.mtimeMs),
    // Its problems have been reported by now.
    entries: () => readCatalogFsIndex(path, () => undefined),
  };
  yield* importCatalogs([{ scan, summary }], destination, context);
}

/** Reads the whole index. A file that can't be read ends the import, unless `force` is set. */
async function checkIndex(folder: string, force: boolean, { emit, signal }: OperationContext): Promise<ScanSummary> {
  let unreadable = 0;
  const onProblem = (problem: Problem): void => {
    if (!force) {
      const remedy = 'Nothing was imported. If the rest is an index, --force keeps such files by their names.';
      throw AlcoveError.from({ ...problem, remedy });
    }
    unreadable++;
    if (unreadable <= MAX_WARNINGS) emit({ type: 'warning', text: sentenceOf(problem) });
  };
  const summary = await summarizeScan({ entries: () => readCatalogFsIndex(folder, onProblem) }, signal);
  if (summary.files <= unreadable) {
    throw new AlcoveError('bad-input', `${folder} holds no CatalogFS index files`, {
      remedy: 'Name the index: `alcove import catalogfs PATH`.',
    });
  }
  if (unreadable > 0) {
    emit({ type: 'warning', text: `${counted(unreadable, 'entry', 'entries')} came over by name alone` });
  }
  return summary;
}
