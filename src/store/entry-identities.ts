// What each entry of a playlist was when it was last found, so that it can be known under another path.
// A mount's worker reads this for 100,000 entries, so the rows stay in one buffer. docs/formats.md has the format.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { sweepTemporaries, syncPath, writeAtomic } from '../base/atomic-write.ts';
import { digest } from '../base/digest.ts';
import { AlcoveError, unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { checkFormat, makePrivateFolder } from './json-file.ts';

const MAGIC = 'ALCOVEID';
const FORMAT = 1;
const HEADER_BYTES = 16;
const CHECKSUM_BYTES = 4;

/** The `size` of a folder. */
export const FOLDER_SIZE = -1;

/** The three hashes are numbers from `hashToNumber`, or 0 where there is none. */
export interface EntryIdentity {
  /** Stands for the entry's address in its list. */
  key: number;
  size: number;
  mtimeMs: number;
  /** When this was recorded, in milliseconds since 1970. */
  seenAt: number;
  /** A hash of its file system, inode number and creation time. */
  inode: number;
  /** A hash of its contents, or of samples of them. */
  contents: number;
  /** A hash of samples of its sound, without its tags. */
  audio: number;
  /** Where it was found, if that is not where the list says. */
  movedTo?: string;
}

const COLUMNS = ['key', 'size', 'mtimeMs', 'seenAt', 'inode', 'contents', 'audio'] as const;
const ROW_BYTES = COLUMNS.length * 8;

/** The first 52 bits of a SHA-256, which a number holds exactly. */
export function hashToNumber(data: string | Buffer): number {
  return parseInt(process.getBuiltinModule('node:crypto').hash('sha256', data).slice(0, 13), 16);
}

export class EntryIdentities {
  /** Sorted by key. */
  readonly #rows: Buffer;
  readonly #moved: Map<number, string>;

  constructor(rows: Buffer = Buffer.alloc(0), moved = new Map<number, string>()) {
    this.#rows = rows;
    this.#moved = moved;
  }

  get count(): number {
    return this.#rows.length / ROW_BYTES;
  }

  get(key: number): EntryIdentity | undefined {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const found = this.#rows.readDoubleLE(middle * ROW_BYTES);
      if (found === key) return this.#row(middle);
      if (found < key) low = middle + 1;
      else high = middle;
    }
    return undefined;
  }

  *[Symbol.iterator](): Generator<EntryIdentity> {
    for (let at = 0; at < this.count; at++) yield this.#row(at);
  }

  #row(at: number): EntryIdentity {
    const column = (place: number): number => this.#rows.readDoubleLE(at * ROW_BYTES + place * 8);
    const key = column(0);
    return {
      key,
      size: column(1),
      mtimeMs: column(2),
      seenAt: column(3),
      inode: column(4),
      contents: column(5),
      audio: column(6),
      movedTo: this.#moved.get(key),
    };
  }
}

export function identitiesFile(paths: Paths, playlist: string): string {
  return join(paths.data, 'playlists', `${digest(playlist)}.entries`);
}

/** Empty if nothing has been recorded. Throws `damaged` or `newer-format`. */
export function readIdentities(file: string): EntryIdentities {
  const bytes = unlessMissing(() => fs.readFileSync(file));
  if (!bytes) return new EntryIdentities();
  const end = bytes.length - CHECKSUM_BYTES;
  const hasHeader = end >= HEADER_BYTES && bytes.toString('latin1', 0, MAGIC.length) === MAGIC;
  if (hasHeader) checkFormat(file, bytes.readUInt32LE(8), FORMAT);
  if (!hasHeader || crc32(bytes.subarray(0, end)) !== bytes.readUInt32LE(end)) {
    throw new AlcoveError('damaged', `${file} is damaged`);
  }
  const rowsEnd = HEADER_BYTES + bytes.readUInt32LE(12) * ROW_BYTES;
  const moved = JSON.parse(bytes.toString('utf8', rowsEnd, end)) as [number, string][];
  return new EntryIdentities(bytes.subarray(HEADER_BYTES, rowsEnd), new Map(moved));
}

/** Each key must come only once. */
export function writeIdentities(file: string, identities: EntryIdentity[]): void {
  const sorted = identities.toSorted((a, b) => a.key - b.key);
  const moved = sorted.flatMap(({ key, movedTo }) => (movedTo === undefined ? [] : [[key, movedTo]]));
  const json = Buffer.from(JSON.stringify(moved));
  const bytes = Buffer.alloc(HEADER_BYTES + sorted.length * ROW_BYTES + json.length + CHECKSUM_BYTES);
  let at = bytes.write(MAGIC, 'latin1');
  at = bytes.writeUInt32LE(FORMAT, at);
  at = bytes.writeUInt32LE(sorted.length, at);
  for (const identity of sorted) for (const column of COLUMNS) at = bytes.writeDoubleLE(identity[column], at);
  at += json.copy(bytes, at);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, at)), at);
  makePrivateFolder(dirname(file));
  sweepTemporaries(dirname(file));
  writeAtomic(file, bytes);
}

/** Gives a renamed playlist the identities of its former name, unless it has some of its own. */
export function renameIdentities(paths: Paths, former: string, name: string): void {
  const [from, to] = [identitiesFile(paths, former), identitiesFile(paths, name)];
  if (!fs.existsSync(from) || fs.existsSync(to)) return;
  fs.renameSync(from, to);
  syncPath(dirname(to));
}

export function removeIdentities(paths: Paths, playlist: string): void {
  const file = identitiesFile(paths, playlist);
  if (fs.existsSync(file)) fs.rmSync(file);
}
