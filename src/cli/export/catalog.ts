import fs from 'node:fs';
import { replaceFile } from '../../base/atomic-write.ts';
import { fsPath, toBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { writePieces } from '../../base/write-pieces.ts';
import { inspectExport } from '../../formats/catalog-export/inspect.ts';
import { pathFacts } from '../../indexers/path-facts.ts';
import { relationOf } from '../../store/catalog/history.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Context } from '../command.ts';
import { catalogText, entriesOf, type TextFormat } from './catalog-text.ts';

/** These stand for a file that the caller has open, which would go on writing to the old one if it were replaced. */
const OPEN_FILE = /^\/(dev\/std(out|err)$|dev\/fd\/|proc\/\w+\/fd\/)/;

const FORCE = 'Name another file, or replace it with --force.';

export interface CatalogExport {
  format: TextFormat | 'catalogfs';
  /** Absolute. Without it, standard output. */
  path?: string;
  force?: boolean;
}

export async function exportCatalogs(
  all: StoredIndex[],
  { format, path, force }: CatalogExport,
  context: Context,
): Promise<void> {
  const { terminal } = context;
  const catalogs = all.filter(({ scans }) => scans.length > 0);
  if (catalogs.length === 0) throw new AlcoveError('not-found', `${labelOf(all[0]!)} has not been scanned yet`);
  if (catalogs.length > 1 && (format === 'jsonl' || format === 'catalogfs')) {
    throw new AlcoveError('usage', `${format} holds one catalog, and ${catalogs.length} were named`);
  }
  if (format === 'catalogfs') return exportFolder(catalogs[0]!, path, context);
  const text = catalogText(catalogs, format);
  if (path === undefined) {
    for await (const piece of text) terminal.write(terminal.interactive ? showLines(piece, context) : piece);
    return;
  }
  const { real, type, size } = pathFacts(path);
  if (type === 'dir') throw new AlcoveError('usage', `${path} is a folder`, { remedy: 'Name a file.' });
  if (type === 'other' || OPEN_FILE.test(path)) return writeToDevice(path, text);
  if (size && !force) checkReplaceable(real, catalogs[0]!, format);
  await replaceFile(real, (temporary) => writePieces(temporary, real, text));
}

function showLines(text: string, { terminal }: Context): string {
  return text.replace(/[^\n]+/g, (line) => terminal.show(line));
}

/** A pipe or a device must be written to, and not replaced. */
async function writeToDevice(path: string, text: AsyncIterable<string>): Promise<void> {
  const fd = fs.openSync(fsPath(path), 'a');
  for await (const piece of text) fs.writeFileSync(fd, toBytes(piece));
  fs.closeSync(fd);
}

/** The file may be the only copy of another machine's scan. */
function checkReplaceable(file: string, index: StoredIndex, format: TextFormat): void {
  const found = inspectExport(file);
  if (format !== 'jsonl') {
    if (found.is === 'foreign' && found.problem.code !== 'newer-format') return;
    throw new AlcoveError('refused', `${file} is a catalog's export, which holds more than ${format} can`, {
      remedy: FORCE,
    });
  }
  if (found.is === 'whole' && ['same', 'older'].includes(relationOf(found.scan, index.scans[0]))) return;
  const what = found.is === 'whole' ? 'holds a scan that this catalog does not descend from' : 'is not a whole export';
  throw new AlcoveError('refused', `${file} ${what}`, { remedy: FORCE });
}

async function exportFolder(index: StoredIndex, path: string | undefined, { terminal }: Context): Promise<void> {
  if (path === undefined)
    throw new AlcoveError('usage', 'a CatalogFS index is a folder', { remedy: 'Name it with -o PATH.' });
  const { writeCatalogFsIndex: writeIndex } = await import('../../formats/catalogfs/write-index.ts');
  const { setFileTimes } = await import('../../fs/set-times.ts');
  const { skipped } = await writeIndex(path, entriesOf(index), setFileTimes);
  if (skipped > 0) terminal.warn(`${counted(skipped, 'special file')} left out: the format has no place for them`);
}
