import fs from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { syncPath, sweepTemporaries, writeAtomic } from '../base/atomic-write.ts';
import { AlcoveError, codeOf, unlessMissing } from '../base/error.ts';
import { refuseToLockOut } from '../base/ownership.ts';

/** Refuses a file that a later Alcove wrote, which this one must not read or rewrite. */
export function checkFormat(file: string, found: number, known: number): void {
  if (found <= known) return;
  throw new AlcoveError('newer-format', `${file} has format ${found}, and this Alcove reads up to format ${known}`, {
    remedy: 'Upgrade Alcove. The file was left as it is.',
  });
}

/** One of the store's JSON files, or undefined if it is not there. Throws `damaged` or `newer-format`. */
export function readJsonFile<T>(file: string, format: number): T | undefined {
  const text = readText(file);
  if (text === undefined) return undefined;
  let stored: { format?: unknown; crc32?: unknown; data?: T } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch {
    stored = null;
  }
  if (typeof stored?.format !== 'number') throw new AlcoveError('damaged', `${file} is damaged`);
  checkFormat(file, stored.format, format);
  // One changed character can leave good JSON that names another scan or another path.
  if (!stored.data || stored.crc32 !== crc32(JSON.stringify(stored.data)))
    throw new AlcoveError('damaged', `${file} is damaged`);
  return stored.data;
}

function readText(file: string): string | undefined {
  try {
    return unlessMissing(() => fs.readFileSync(file, 'utf8'));
  } catch (error) {
    if (codeOf(error) !== 'EACCES') throw error;
    throw new AlcoveError('EACCES', `${file}: permission denied`, {
      remedy: 'If Alcove was once run with sudo, give the data folder back to your user with `sudo chown -R`.',
    });
  }
}

/** Writes atomically, and not at all if the file already says the same. */
export function writeJsonFile(file: string, format: number, data: object): void {
  const json = JSON.stringify(data);
  const text = `{"format":${format},"crc32":${crc32(json)},"data":${json}}\n`;
  if (unlessMissing(() => fs.readFileSync(file, 'utf8')) === text) return;
  makePrivateFolder(dirname(file));
  sweepTemporaries(dirname(file));
  writeAtomic(file, text);
}

/** Makes a folder of the store, which only its owner may enter. */
export function makePrivateFolder(folder: string): void {
  refuseToLockOut(folder);
  const first = fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (first === undefined) return;
  // A new folder survives a power cut only once its parent has been synced.
  for (let made = folder; made.length >= first.length; made = dirname(made)) syncPath(dirname(made));
}
