import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { readJsonFile, writeJsonFile } from '../../store/json-file.ts';

const FORMAT = 1;
const HOUR_MS = 3_600_000;

/** A file that an export wrote. */
export interface WrittenCopy {
  /** From the export's folder. */
  path: string;
  source: string;
  /** Stands for the source as it was when copied. */
  key: string;
  size: number;
  mtimeMs: number;
}

/** The folder for a playlist's ledger, and for its copies until they get their names. */
export function workFolder(folder: string, playlist: string): string {
  return join(folder, '.alcove-export', digest(playlist));
}

/** The ledger is on a removable disk and can't be trusted, so a path in it that leads out of the folder is refused. */
export function readLedger(work: string): WrittenCopy[] {
  const file = join(work, 'ledger.json');
  const { copies } = readJsonFile<{ copies?: Partial<WrittenCopy>[] }>(file, FORMAT) ?? { copies: [] };
  const isSound = (copy?: Partial<WrittenCopy>): copy is WrittenCopy =>
    typeof copy?.path === 'string' && typeof copy.source === 'string' && !/(^|\/)\.{0,2}(\/|$)|\0/.test(copy.path);
  if (Array.isArray(copies) && copies.every(isSound)) return copies;
  throw new AlcoveError('damaged', `${file} is damaged`, { remedy: 'Empty the folder, and export again.' });
}

export function writeLedger(work: string, copies: WrittenCopy[]): void {
  writeJsonFile(join(work, 'ledger.json'), FORMAT, { copies });
}

export function statAt(path: string): fs.Stats | undefined {
  return unlessMissing(() => fs.lstatSync(fsPath(path)));
}

/** Whether a copy is there as it was written. FAT keeps local time in steps of two seconds, so whole hours may slip. */
export function isCopyIntact(folder: string, copy: WrittenCopy): boolean {
  const stats = statAt(join(folder, copy.path));
  if (!stats?.isFile() || stats.size !== copy.size || obstacleTo(folder, copy.path) !== undefined) return false;
  const slip = Math.abs(stats.mtimeMs - copy.mtimeMs);
  if (slip === 0) return true;
  const isWholeHours = slip < 25 * HOUR_MS && (slip + 2000) % HOUR_MS <= 4000;
  return stats.mtimeMs % 1000 === 0 && isWholeHours;
}

/** A file or a link that stands where a folder above `path` should be. */
export function obstacleTo(folder: string, path: string): string | undefined {
  for (let above = dirname(path); above !== '.'; above = dirname(above)) {
    if (statAt(join(folder, above))?.isDirectory() === false) return above;
  }
  return undefined;
}
