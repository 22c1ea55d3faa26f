// A catalog's thumbnails: one small WebP file for each distinct content, in a folder beside the scans. The name follows
// from the entry alone, so there is no list to keep in step, and a file that is moved or copied has its picture at once.
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../base/digest.ts';
import { unlessDamaged } from '../base/error.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';
import type { Entry } from './snapshot/entry.ts';

export const THUMBNAIL_TYPE = 'image/webp';

/** The longer side of a thumbnail, in pixels. */
export const THUMBNAIL_SIDE = 256;

export function thumbnailFolder(indexFolder: string): string {
  return join(indexFolder, 'thumbnails');
}

/** What stands for a file's contents: its hash, or without one its name, size and time. */
export function thumbnailKey({ path, hash, size, mtime, mtimeNs }: Entry): string {
  return hash?.slice(0, 32) ?? digest([path.slice(path.lastIndexOf('/') + 1), size, mtime, mtimeNs ?? 0]);
}

export function thumbnailFile(indexFolder: string, key: string): string {
  return join(thumbnailFolder(indexFolder), key.slice(0, 2), `${key}.webp`);
}

/** An empty file that says: these contents have no picture, so don't read them again. */
export function noPictureFile(indexFolder: string, key: string): string {
  return join(thumbnailFolder(indexFolder), key.slice(0, 2), `${key}.none`);
}

/** A WebP file gives its own length in its first eight bytes, which reveals one that a power cut has torn. */
export function isWholeWebp(start: Buffer, size: number): boolean {
  return start.length >= 8 && start.toString('latin1', 0, 4) === 'RIFF' && start.readUInt32LE(4) + 8 === size;
}

const FORMAT = 1;

/** What the last whole run came to. */
export interface ThumbnailState {
  /** The scan that it covered, and when the disk had last been scanned. */
  scan: string;
  checked?: number;
  limit: number;
  count: number;
  size: number;
  warnings: string[];
}

function stateFile(indexFolder: string): string {
  return join(thumbnailFolder(indexFolder), 'state.json');
}

/** Undefined if it is missing or damaged. Either way, the next run looks at the pictures themselves. */
export function readThumbnailState(indexFolder: string): ThumbnailState | undefined {
  return unlessDamaged(() => readJsonFile<ThumbnailState>(stateFile(indexFolder), FORMAT));
}

export function writeThumbnailState(indexFolder: string, state: ThumbnailState): void {
  writeJsonFile(stateFile(indexFolder), FORMAT, state);
}

/** The state goes first, so that it never vouches for pictures that are gone. */
export function removeThumbnails(indexFolder: string): void {
  fs.rmSync(stateFile(indexFolder), { force: true });
  fs.rmSync(thumbnailFolder(indexFolder), { recursive: true, force: true });
}
