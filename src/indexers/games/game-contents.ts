// Knows a game by what it holds, whatever its name.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { childOf } from '../../base/entry-path.ts';
import type { ChecksumTable, FileStamp } from '../../store/facets/checksums.ts';
import { foldName } from '../../store/facets/game-names.ts';
import { folderAt } from './beside.ts';
import { FOR_READING } from './containers.ts';
import { isExtra, isFirmware, isSheet } from './file-roles.ts';
import { checksumNow } from './game-checksums.ts';
import { type Game, tracksOf, wholeFolderOf } from './library.ts';
import { type GameFolder, realPathIn } from './source-tree.ts';

/** A disc is too large to read whole, so it is known by the sizes of its files and by samples of the largest. */
const SAMPLED_FILES = 6;
const SAMPLES = 8;
const SAMPLE_BYTES = 16 * 1024;

interface DataFile extends FileStamp {
  /** From the games folder. */
  path: string;
  real: string;
}

/** The total size and the latest time of a game's files. A rename changes neither. Undefined if one can't be reached. */
export async function stampOf(game: Game): Promise<FileStamp | undefined> {
  if (game.packed) return { size: game.packed.member.size, mtimeMs: game.packed.member.crc32 };
  const files = await dataFilesOf(game);
  if (!files) return undefined;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return { size, mtimeMs: Math.max(0, ...files.map((file) => file.mtimeMs)) };
}

/**
 * `rom:SIZE:CRC` for a ROM, zipped or not, and `sample:SHA` for a disc, a large image or a folder. Undefined for a game
 * that is empty or can't be read. `onOpen` is told each file's path in the games folder before it is opened.
 */
export async function contentsOf(
  game: Game,
  checksums: ChecksumTable,
  onOpen?: (path: string) => void,
): Promise<string | undefined> {
  const checksum = await checksumNow(checksums, game, onOpen);
  if (checksum) return `rom:${checksum.size}:${checksum.crc32.toString(16)}`;
  const files = game.packed ? undefined : await dataFilesOf(game);
  if (!files?.some((file) => file.size > 0)) return undefined;
  files.sort((a, b) => b.size - a.size);
  const samples: string[] = [];
  for (const file of files.slice(0, SAMPLED_FILES)) {
    onOpen?.(file.path);
    const sample = await sampleOf(file).catch(() => undefined);
    if (sample === undefined) return undefined;
    samples.push(sample);
  }
  const all = JSON.stringify([files.map((file) => file.size), samples.sort()]);
  return `sample:${createHash('sha256').update(all).digest('hex').slice(0, 32)}`;
}

/** The size of the ROM that `contents` describes, if it is one. */
export function romSizeOf(contents: string): number | undefined {
  const [sort, size] = contents.split(':');
  return sort === 'rom' ? Number(size) : undefined;
}

async function sampleOf({ real, size }: DataFile): Promise<string> {
  const file = await fs.open(fsPath(real), FOR_READING);
  try {
    const hash = createHash('sha256');
    const buffer = Buffer.alloc(SAMPLE_BYTES);
    for (let sample = 0; sample < SAMPLES; sample++) {
      const position = Math.floor((Math.max(0, size - SAMPLE_BYTES) * sample) / (SAMPLES - 1));
      const { bytesRead } = await file.read(buffer, 0, SAMPLE_BYTES, position);
      hash.update(buffer.subarray(0, bytesRead));
    }
    return hash.digest('hex');
  } finally {
    await file.close();
  }
}

/** Sheets are left out, since renaming a disc rewrites its sheet. */
async function dataFilesOf(game: Game): Promise<DataFile[] | undefined> {
  const whole = wholeFolderOf(game);
  const tracks = whole ? filesBelow(whole) : tracksOf(game).flatMap((track) => trackIn(game.folder, track));
  const places = whole || tracks.length > 0 ? tracks : [{ folder: game.folder, name: game.name }];
  const look = async ({ folder, name }: Place): Promise<DataFile> => {
    const real = realPathIn(folder, name);
    const { size, mtimeMs } = await fs.stat(fsPath(real));
    return { path: childOf(folder.path, name), real, size, mtimeMs };
  };
  return Promise.all(places.map(look)).catch(() => undefined);
}

interface Place {
  folder: GameFolder;
  name: string;
}

function filesBelow(folder: GameFolder): Place[] {
  const names = folder.names.files.filter((name) => !isSheet(name) && !isExtra(name) && !isFirmware(name));
  return [...names.map((name) => ({ folder, name })), ...[...folder.folders.values()].flatMap(filesBelow)];
}

/** Empty if the track is missing. A sheet may spell it in another letter case. */
function trackIn(sheetFolder: GameFolder, track: string): Place[] {
  const folder = folderAt(sheetFolder, dirname(track));
  const spelled = track.slice(track.lastIndexOf('/') + 1);
  const files = folder?.names.files ?? [];
  const name = files.includes(spelled) ? spelled : files.find((file) => foldName(file) === foldName(spelled));
  return folder && name !== undefined ? [{ folder, name }] : [];
}
