// Looks into the files that stand for others: cue sheets, and zips of many ROMs.
import fs from 'node:fs';
import { basename } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { contentStamp } from '../../base/change-stamp.ts';
import { trackFiles } from '../../formats/cue-sheet.ts';
import { containedPath } from '../archives/member-tree.ts';
import type { ZipMember } from '../archives/zip.ts';
import { isExtra, isHidden, isRomSet, isSheet } from './file-roles.ts';

const MAX_SHEET = 256 * 1024;
const ZIP_END = 22;

export interface Container {
  /** The file's size and time when it was read. */
  stamp: string;
  /** Of a sheet: its files, from its folder. */
  tracks: string[];
  /** Of a zip: its ROMs, if it has several. */
  roms: ZipMember[];
}

/** Without O_NONBLOCK, a FIFO that has taken a file's place would hang the view. */
export const FOR_READING = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOFOLLOW;

/** Undefined for a zip of one file. One that can't be read, as while it is copied in, counts as empty until it changes. */
export async function readContainer(real: string, name: string, onOpen?: () => void): Promise<Container | undefined> {
  const container: Container = { stamp: '', tracks: [], roms: [] };
  let file: fs.promises.FileHandle | undefined;
  try {
    if (!isSheet(name)) {
      onOpen?.();
      if (hasOneMember(real)) return undefined;
    }
    onOpen?.();
    file = await fs.promises.open(fsPath(real), FOR_READING);
    const stats = await file.stat({ bigint: true });
    container.stamp = contentStamp(stats);
    if (!isSheet(name)) container.roms = await romsIn(file);
    else if (stats.size <= MAX_SHEET) container.tracks = trackFiles(await file.readFile());
  } catch {
    // It is then shown as the plain file that it is.
  } finally {
    await file?.close();
  }
  return container;
}

/** Most zips in a library have one member. Their last bytes show that much faster than a full listing. */
function hasOneMember(real: string): boolean {
  const fd = fs.openSync(fsPath(real), FOR_READING);
  try {
    // TorrentZip's comment takes 22 bytes more.
    const tail = Buffer.alloc(2 * ZIP_END);
    const count = fs.readSync(fd, tail, 0, tail.length, Math.max(0, fs.fstatSync(fd).size - tail.length));
    const end = tail.lastIndexOf('PK\x05\x06', undefined, 'latin1');
    return end >= 0 && end + ZIP_END <= count && tail.readUInt16LE(end + 10) === 1;
  } finally {
    fs.closeSync(fd);
  }
}

async function romsIn(file: fs.promises.FileHandle): Promise<ZipMember[]> {
  const { zipMembers } = await import('../archives/zip.ts');
  const roms = new Map<string, ZipMember>();
  for await (const member of zipMembers(file)) {
    const path = containedPath(member.path);
    // A zipped disc is one game, however many tracks it has.
    if (isSheet(path)) return [];
    if (member.type !== 'file' || !path || path.split('/').some(isHidden) || isExtra(basename(path))) continue;
    // No core could open this ROM, so the zip is shown as the plain file that it is.
    if (member.isEncrypted) return [];
    roms.set(path, { ...member, path });
  }
  return roms.size > 1 && !isRomSet([...roms.keys()]) ? [...roms.values()] : [];
}
