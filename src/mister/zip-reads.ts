// The MiSTer opens a zip once to browse it, and keeps it open. It opens it again to load a ROM, and says nowhere which.
// But /proc shows how far into the zip it has read.
import fs from 'node:fs';
import { basename } from 'node:path';
import type { ZipMember } from '../indexers/archives/zip.ts';
import { positionsIn } from './processes.ts';

const SAMPLE_MS = 4;
/** The C library reads this far ahead of the program. */
const READ_AHEAD = 4096;
const LOCAL_HEADER_BYTES = 30;
/** A local header may have an extra field of a length that the zip's directory does not give. */
const EXTRA_BYTES = 64;
/** Browsing reads the zip's directory, and so stops within this distance of the end. */
const DIRECTORY_END_BYTES = 128;

/** Follows the MiSTer's reads of the zip that was opened last. */
export class ZipReads {
  readonly #players: () => string[];
  #timer?: NodeJS.Timeout;
  #zip = '';
  #positions: number[] = [];

  /** `players` gives the ids of the MiSTer's processes. */
  constructor(players: () => string[]) {
    this.#players = players;
  }

  /** Samples for `ms`, from now. A ROM takes tens of milliseconds or more to reach the core. */
  follow(zip: string, ms: number): void {
    this.stop();
    this.#zip = zip;
    this.#positions = [];
    const until = performance.now() + ms;
    const sample = (): void => {
      const players = this.#players();
      for (const position of positionsIn(basename(zip), players)) {
        if (!this.#positions.includes(position)) this.#positions.push(position);
      }
      if (players.length > 0 && performance.now() < until) this.#timer = setTimeout(sample, SAMPLE_MS).unref();
    };
    sample();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  /** The positions at which the zip at this real path was read, other than for browsing. The latest is last. */
  loadsOf(zip: string): number[] {
    const size = zip === this.#zip ? (fs.statSync(zip, { throwIfNoEntry: false })?.size ?? 0) : 0;
    return this.#positions.filter((position) => position > 0 && position < size - DIRECTORY_END_BYTES);
  }
}

/** The ROM that was being read at the last of these positions. Undefined if it could be one of several small ones. */
export function romAt(roms: readonly ZipMember[], positions: number[]): ZipMember | undefined {
  const endOf = (rom: ZipMember): number =>
    rom.offset + LOCAL_HEADER_BYTES + Buffer.byteLength(rom.path) + rom.compressedSize;
  for (const position of positions.toReversed()) {
    const fitting = roms.filter(
      (rom) =>
        position >= Math.min(endOf(rom), rom.offset + READ_AHEAD + 1) &&
        position < endOf(rom) + EXTRA_BYTES + READ_AHEAD,
    );
    if (fitting.length > 0) return fitting.length === 1 ? fitting[0] : fitting.find((rom) => endOf(rom) === position);
  }
  return undefined;
}

/** The ROM that the menu says was picked, which it does only with `log_file_entry=1`. The name may lack its extension. */
export function romInLog(roms: readonly ZipMember[], zip: string, misterRoot: string): ZipMember | undefined {
  const read = (name: string): string => {
    const file = `${misterRoot}/tmp/${name}`;
    return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  };
  if (read('FILESELECT') !== 'selected' || !read('FULLPATH').includes(basename(zip))) return undefined;
  const label = read('CURRENTPATH');
  return roms.find(({ path }) => [basename(path), basename(path).replace(/\.[^.]*$/, '')].includes(label));
}
