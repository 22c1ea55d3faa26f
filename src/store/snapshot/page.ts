import { countLeadingPlaces } from '../../base/count-leading.ts';
import { type Block, DIR, entryOf, FILE, MEMBER, type PathParts, pathParts, TYPE_BITS, UNLISTED } from './block.ts';
import { unpackEntry } from './details.ts';
import type { Entry } from './entry.ts';
import { count, type Counts } from './layout.ts';
import { Unpacker } from './packing.ts';

/**
 * A block that is kept for browsing. A path or an entry is made only when it is asked for: most are never wanted, and a
 * thousand objects for each kept block would keep the garbage collector busy.
 *
 * A place counts from the block's start, so the first `start` places only repeat the folders above its own entries.
 */
export class Page {
  readonly id: number;
  readonly start: number;
  readonly end: number;
  readonly #block: Block;
  readonly #paths: PathParts;
  readonly #details: Unpacker | undefined;
  /** Where the details of each of its own entries start, as far as they have been read. */
  readonly #detailStarts = [0];
  #sizes: (number | undefined)[] | undefined;
  #folders: Map<string, number> | undefined;

  constructor(id: number, block: Block, root: string, details: Buffer | undefined) {
    this.id = id;
    this.start = block.context;
    this.end = block.names.length;
    this.#block = block;
    this.#paths = pathParts(block, root);
    this.#details = details && new Unpacker(details);
  }

  nameAt(at: number): string {
    return this.#block.names[at]!;
  }

  /** Of an entry that is listed or not. */
  kindAt(at: number): number {
    return this.#block.kinds[at]!;
  }

  depthAt(at: number): number {
    return this.#block.depths[at]!;
  }

  pathAt(at: number): string {
    return this.#paths.parents[at] ?? this.#paths.prefixes[at]! + this.nameAt(at);
  }

  /** The place of the first of its own entries whose path fails the test. Those that pass must come first. */
  seek(isBefore: (path: string) => boolean): number {
    return this.start + countLeadingPlaces(this.end - this.start, (index) => isBefore(this.pathAt(this.start + index)));
  }

  /** Whether this path is the one just before a place. */
  hasBefore(at: number, path: string): boolean {
    return at > this.start && this.pathAt(at - 1) === path;
  }

  /** Undefined if the entry is not listed. */
  entryAt(at: number): Entry | undefined {
    const kind = this.kindAt(at);
    if (kind & UNLISTED) return undefined;
    if (!this.#details) return entryOf(this.pathAt(at), kind);
    const starts = this.#detailStarts;
    // Details vary in length, so those before this entry's must have been read once.
    while (this.start + starts.length <= at) this.#unpack(this.#details, this.start + starts.length - 1, '');
    return this.#unpack(this.#details, at, this.pathAt(at));
  }

  /** With gaps for those that are not listed. */
  entriesIn(from: number, to: number): (Entry | undefined)[] {
    const entries = [];
    for (let at = Math.max(from, this.start); at < Math.min(to, this.end); at++) entries.push(this.entryAt(at));
    return entries;
  }

  /** Adds its own entries before a place to the counts. A catalog's root is not counted. */
  countUpTo(end: number, counts: Counts): void {
    this.#sizes ??= this.entriesIn(0, Infinity).map((entry) => entry?.size);
    for (let at = this.start; at < end; at++) {
      const kind = this.kindAt(at);
      if (kind & UNLISTED || (at === 0 && this.pathAt(at) === '')) continue;
      count(counts, (kind & MEMBER) !== 0, (kind & TYPE_BITS) === FILE, this.#sizes[at - this.start]);
    }
  }

  /** The places of the entries at a depth, from `from` up to the first entry that is less deep. */
  placesAtDepth(from: number, depth: number): number[] {
    const { depths } = this.#block;
    const places: number[] = [];
    for (let at = from; at < this.end && depths[at]! >= depth; at++) if (depths[at] === depth) places.push(at);
    return places;
  }

  /** The place of a folder among its own entries. */
  placeOfFolder(path: string): number | undefined {
    if (!this.#folders) {
      this.#folders = new Map();
      for (let at = this.start; at < this.end; at++) {
        if ((this.kindAt(at) & TYPE_BITS) === DIR) this.#folders.set(this.pathAt(at), at);
      }
    }
    return this.#folders.get(path);
  }

  #unpack(details: Unpacker, at: number, path: string): Entry {
    const index = at - this.start;
    details.at = this.#detailStarts[index]!;
    const entry = unpackEntry(details, path, this.kindAt(at));
    this.#detailStarts[index + 1] = details.at;
    return entry;
  }
}
