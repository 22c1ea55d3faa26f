// A ledger lists the copies of one playlist in one folder. It lies in that folder, so it travels with the disk.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
import { readJsonFile, writeJsonFile } from '../../../store/json-file.ts';

const FORMAT = 1;
const HOUR_MS = 3_600_000;

/** A file that Alcove wrote. */
export interface WrittenCopy {
  /** From the folder of copies. */
  path: string;
  source: string;
  /** Stands for the source as it was when copied. */
  key: string;
  size: number;
  mtimeMs: number;
  /** The SHA-256 of what was written. An older ledger has none. */
  hash?: string;
  /** The M3U leaves it out: it is a sidecar, or a template shows its track a second time. */
  unlisted?: true;
  /** When it was about to be removed, no original turned out to have its contents. */
  unmatched?: true;
}

const KEY = /^[\da-f]{16}$/;

/** Whether a name in the work folder is that of a waiting copy. */
export function isKey(name: string): boolean {
  return KEY.test(name);
}

/** The folder for a playlist's ledger, and for its copies until they get their names. It counts from the folder of copies. */
export function workFolder(playlist: string): string {
  return join('.alcove-export', digest(playlist));
}

/** The ledger is on a removable disk and can't be trusted, so a path in it that leads out of the folder is refused. */
export function readLedger(work: string): WrittenCopy[] {
  const file = join(work, 'ledger.json');
  const { copies } = readJsonFile<{ copies?: Partial<WrittenCopy>[] }>(file, FORMAT) ?? { copies: [] };
  const isSound = (copy?: Partial<WrittenCopy>): copy is WrittenCopy =>
    typeof copy?.path === 'string' && typeof copy.source === 'string' && !/(^|\/)\.{0,2}(\/|$)|\0/.test(copy.path);
  if (Array.isArray(copies) && copies.every(isSound)) return copies;
  throw new AlcoveError('damaged', `${file} is damaged`, { remedy: 'Empty the folder of copies, and try again.' });
}

export function writeLedger(work: string, copies: WrittenCopy[]): void {
  writeJsonFile(join(work, 'ledger.json'), FORMAT, { copies });
}

export function statAt(path: string): fs.Stats | undefined {
  return unlessMissing(() => fs.lstatSync(fsPath(path)));
}

/** A run that was cut short may have left a copy in the work folder, waiting for its name. */
export function waitingPlace(work: string, { key }: { key: string }): string | undefined {
  return isKey(key) && statAt(join(work, key))?.isFile() ? join(work, key) : undefined;
}

/** Puts copies that are kept for lack of an original among the others, each after what it followed in the ledger. */
export function inFormerOrder<T extends { source: string }>(
  others: T[],
  spared: WrittenCopy[],
  ledger: WrittenCopy[],
): (T | WrittenCopy)[] {
  const sources = new Set(others.map(({ source }) => source));
  const isSpared = new Set(spared);
  const first: WrittenCopy[] = [];
  const followers = new Map<string, WrittenCopy[]>();
  let group = first;
  for (const copy of ledger) {
    if (isSpared.has(copy)) {
      group.push(copy);
    } else if (sources.has(copy.source)) {
      group = followers.get(copy.source) ?? [];
      followers.set(copy.source, group);
    }
  }
  const rest = others.flatMap((other) => {
    const after = followers.get(other.source) ?? [];
    followers.delete(other.source);
    return [other, ...after];
  });
  return [...first, ...rest];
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
