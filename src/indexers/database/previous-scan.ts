import { comparePaths } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import { type ChangedBlocks, changesTo } from '../../store/changes/changed-blocks.ts';
import { type Block, decodeBlock, DIR, TYPE_BITS } from '../../store/snapshot/block.ts';
import { Unpacker } from '../../store/snapshot/packing.ts';
import { SnapshotFile } from '../../store/snapshot/snapshot-file.ts';

const ROWS_PER_READ = 512;

/** The last scan of a database with its live changes, read in step with the new walk. It is all in memory, compressed, so that moving on needs no `await`. */
export class PreviousScan {
  // The entry under the cursor. Past the end, `depth` is -1.
  depth = -1;
  name = '';
  kind = 0;
  stamp = 0;
  /** Whether the entry is the first of its block. */
  startsBlock = false;
  meta: Record<string, unknown> = {};
  #file: SnapshotFile | undefined;
  #changes: ChangedBlocks | undefined;
  /** The blocks whose stamps do not describe the names that are now stored. */
  #unstamped = new Set<number>();
  readonly #names: Buffer[] = [];
  readonly #details: Buffer[] = [];
  #recent: { bytes: Buffer; packed: Buffer }[] = [];
  #block: Block = { context: 0, names: [], depths: [], kinds: [] };
  #stamps: Unpacker | undefined;
  #id = -1;
  #at = 0;

  /** A file that is missing or damaged is an empty scan. Damage that shows only later is thrown by `advance`. */
  static async load(path: string | undefined): Promise<PreviousScan> {
    const scan = new PreviousScan();
    if (path === undefined) return scan;
    try {
      const file = await SnapshotFile.open(path);
      scan.#file = file;
      const { blocks, details, meta } = file.head;
      for (let first = 0; details === 'stamps' && first < blocks; first += ROWS_PER_READ) {
        const ids = Array.from({ length: Math.min(ROWS_PER_READ, blocks - first) }, (_, at) => first + at);
        scan.#names.push(...(await file.rows('names', ids)));
        scan.#details.push(...(await file.rows('details', ids)));
      }
      const changes = await changesTo(file, path);
      scan.#changes = changes;
      if (changes) scan.#unstamped = changes.blocksOfChangedFolders();
      scan.meta = changes?.mounts ? { ...meta, mounts: changes.mounts } : meta;
      scan.advance();
      return scan;
    } catch (error) {
      if (codeOf(error) === 'damaged' || codeOf(error) === 'ENOENT') return new PreviousScan();
      throw error;
    } finally {
      await scan.#file?.close();
    }
  }

  advance(): void {
    this.#at++;
    this.startsBlock = this.#at >= this.#block.names.length;
    if (this.startsBlock && !this.#nextBlock()) {
      this.depth = -1;
      return;
    }
    this.depth = this.#block.depths[this.#at]!;
    this.name = this.#block.names[this.#at]!;
    this.kind = this.#block.kinds[this.#at]!;
    this.stamp = (this.kind & TYPE_BITS) === DIR ? (this.#stamps?.number() ?? 0) : 0;
  }

  /** Moves to a name among the siblings at `depth`, or to where it would be. Says whether it is there. */
  seek(depth: number, name: string): boolean {
    for (; this.depth >= depth; this.advance()) {
      if (this.depth > depth) continue;
      if (this.name === name) return true;
      if (comparePaths(this.name, name) > 0) break;
    }
    return false;
  }

  /** The compressed form of a block that has come out the same again. */
  recall(bytes: Buffer): Buffer | undefined {
    return this.#recent.find((block) => block.bytes.equals(bytes))?.packed;
  }

  #nextBlock(): boolean {
    // Changes may have left a block with no entries of its own.
    do {
      this.#id++;
      const packed = this.#names[this.#id];
      if (!packed) return false;
      const bytes = this.#file!.inflate(packed);
      this.#recent = [...this.#recent.slice(-2), { bytes, packed }];
      this.#block = this.#changes?.patch(this.#id, bytes) ?? decodeBlock(bytes);
      this.#at = this.#block.context;
    } while (this.#at >= this.#block.names.length);
    const hasStamps = !this.#changes?.has(this.#id) && !this.#unstamped.has(this.#id);
    this.#stamps = hasStamps ? new Unpacker(this.#file!.verify(this.#details[this.#id]!)) : undefined;
    return true;
  }
}
