// The relative M3U that lies beside a playlist's copies. Like them, it is replaced only while it is as Alcove wrote it.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { abandon, syncPath, temporaryFor } from '../../../base/atomic-write.ts';
import { fsPath, toBytes } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { writeM3u } from '../../../formats/playlists/m3u.ts';
import { readJsonFile, writeJsonFile } from '../../../store/json-file.ts';
import { renameIfFree } from '../disk-calls.ts';
import { nameOn } from '../names.ts';
import { inFormerOrder, obstacleTo, statAt } from './ledger.ts';
import { hashOf } from './original.ts';
import type { CopyFolder, CopyPlan, Wanted } from './plan.ts';

const FORMAT = 1;

/** A list that Alcove has written. While one is replaced, both the old and the new are recorded. */
interface WrittenList {
  name: string;
  hash: string;
}

export interface ListPlan extends WrittenList {
  bytes: Buffer;
  /** `foreign`: somebody else's file has the name. */
  state: 'current' | 'missing' | 'outdated' | 'foreign';
  /** The recorded lists that are there, and unchanged. */
  own: WrittenList[];
}

export function planList(folder: CopyFolder, playlist: string, tracks: Wanted[], plan: CopyPlan): ListPlan {
  const name = nameOn(`${playlist}.m3u`, { portable: true });
  const bytes = toBytes(writeM3u(listedPaths(folder, tracks, plan)));
  const wanted = { name, bytes, hash: hash('sha256', bytes) };
  const hashAt = (file: string): string | undefined => {
    const path = join(folder.base, file);
    return statAt(path)?.isFile() ? hashOf(path, () => undefined) : undefined;
  };
  const own = readWrittenLists(folder).filter((list) => hashAt(list.name) === list.hash);
  if (hashAt(name) === wanted.hash) return { ...wanted, own, state: 'current' };
  if (own.some((list) => list.name === name)) return { ...wanted, own, state: 'outdated' };
  return { ...wanted, own, state: statAt(join(folder.base, name)) ? 'foreign' : 'missing' };
}

/** A track stays in the list while its original is away, and when its copy has been changed on the disk. */
function listedPaths({ base }: CopyFolder, tracks: Wanted[], { planned, spared, ledger }: CopyPlan): string[] {
  const plannedPaths = new Set(planned.map(({ path }) => path));
  const sparedPaths = new Set(spared.map(({ path }) => path));
  const sparedSources = new Set(spared.map(({ source }) => source));
  const isThere = ({ path, source }: Wanted): boolean => {
    if (plannedPaths.has(path)) return true;
    if (sparedPaths.has(path) || sparedSources.has(source)) return false;
    return obstacleTo(base, path) === undefined && statAt(join(base, path))?.isFile() === true;
  };
  const sparedTracks = spared.filter(({ unlisted }) => !unlisted);
  return inFormerOrder(tracks.filter(isThere), sparedTracks, ledger).map(({ path }) => path);
}

export function isListDone({ name, state, own }: ListPlan): boolean {
  return (state === 'current' || state === 'foreign') && own.every((list) => list.name === name);
}

export function writeList(folder: CopyFolder, list: ListPlan): void {
  const { name, state, own } = list;
  if (state === 'missing' || state === 'outdated') {
    writeJsonFile(recordFile(folder), FORMAT, { lists: [...own, { name, hash: list.hash }] });
    putInPlace(folder, list);
  }
  // These are from before the playlist was renamed.
  for (const former of own) if (former.name !== name) fs.unlinkSync(fsPath(join(folder.base, former.name)));
}

function putInPlace(folder: CopyFolder, { name, bytes, state }: ListPlan): void {
  const path = join(folder.base, name);
  const temporary = temporaryFor(recordFile(folder));
  try {
    fs.writeFileSync(fsPath(temporary), bytes, { flag: 'wx' });
    syncPath(temporary);
    if (state === 'outdated') fs.renameSync(fsPath(temporary), fsPath(path));
    else if (!renameIfFree(temporary, path)) throw new AlcoveError('refused', `${path} is in the way`);
  } catch (error) {
    throw abandon(temporary, path, error);
  }
  syncPath(folder.base);
}

function recordFile({ base, work }: CopyFolder): string {
  return join(base, work, 'list.json');
}

/** The record is on a removable disk, so only names of lists in the folder itself are believed. */
function readWrittenLists(folder: CopyFolder): WrittenList[] {
  const { lists } = readJsonFile<{ lists?: Partial<WrittenList>[] }>(recordFile(folder), FORMAT) ?? {};
  const isSound = (list?: Partial<WrittenList>): list is WrittenList =>
    typeof list?.hash === 'string' && typeof list.name === 'string' && /^[^/\0]+\.m3u$/.test(list.name);
  return Array.isArray(lists) ? lists.filter(isSound) : [];
}
