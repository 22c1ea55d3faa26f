// LMDB's files hold the writer's own pointers, so a 64-bit liblmdb refuses the 32-bit ones from a MiSTer.
// This reads the layout itself, on any machine, and takes no lock.
import { AlcoveError } from '../../base/error.ts';

const MAGIC = 0xbeefc0de;
const NO_PAGE = 0xffffffff;
const PAGE_HEADER = 12;
const NODE_HEADER = 8;
const MAX_DEPTH = 32;
/** A page's flags. */
const BRANCH = 1;
const LEAF = 2;
/** A leaf's flag: its data is the record of a database. */
const DATABASE = 2;
/** A leaf's flag: its key has several values. */
const DUPLICATES = 4;
/** Offsets in a meta page, and in a database's record. */
const META = { magic: 12, pageSize: 28, mainDatabase: 56, transaction: 88, end: 92 };
const RECORD = { entries: 20, root: 24 };

interface Leaf {
  key: Buffer;
  flags: number;
  data: Buffer;
}

/** Every key and value of one named database, in LMDB's order. It throws unless all of them can be read. */
export function readLmdb(bytes: Buffer, database: string, file: string): [key: Buffer, value: Buffer][] {
  const badInput = (cause: string): AlcoveError => new AlcoveError('bad-input', cause, { position: { file } });
  const hasMagic = (at: number): boolean => bytes.length >= at + 4 && bytes.readUInt32LE(at) === MAGIC;
  if (hasMagic(16))
    throw badInput("this LMDB store was written by a 64-bit program; Peek's, from a MiSTer, are 32-bit");
  if (!hasMagic(META.magic)) throw badInput(`not an LMDB store${bytes.length === 0 ? ': the file is empty' : ''}`);
  if (bytes.length < META.end) throw badInput('the store is cut off, in its first page');
  const pageSize = bytes.readUInt32LE(META.pageSize);
  const visited = new Set<number>();

  function pageAt(number: number): Buffer {
    if ((number + 1) * pageSize > bytes.length) throw badInput(`the store is cut off: it ends before page ${number}`);
    const page = bytes.subarray(number * pageSize, (number + 1) * pageSize);
    if (visited.has(number) || page.readUInt32LE(0) !== number)
      throw badInput(`the store is damaged, at page ${number}`);
    visited.add(number);
    return page;
  }

  function* leavesOf(page: Buffer, depth = 0): Generator<Leaf> {
    const kind = page.readUInt16LE(6) & (BRANCH | LEAF);
    if ((kind !== BRANCH && kind !== LEAF) || depth > MAX_DEPTH) throw new RangeError();
    for (let pointer = PAGE_HEADER; pointer < page.readUInt16LE(8); pointer += 2) {
      const node = page.readUInt16LE(pointer);
      const sizeOrChild = page.readUInt32LE(node);
      if (kind === BRANCH) {
        yield* leavesOf(pageAt(sizeOrChild), depth + 1);
        continue;
      }
      const keyEnd = node + NODE_HEADER + page.readUInt16LE(node + 6);
      if (keyEnd + sizeOrChild > page.length) throw new RangeError();
      const key = page.subarray(node + NODE_HEADER, keyEnd);
      const data = page.subarray(keyEnd, keyEnd + sizeOrChild);
      yield { key, flags: page.readUInt16LE(node + 4), data };
    }
  }

  function leavesIn(record: Buffer): Leaf[] {
    const root = record.readUInt32LE(RECORD.root);
    return root === NO_PAGE ? [] : [...leavesOf(pageAt(root))];
  }

  function valuesOf({ flags, data }: Leaf): Buffer[] {
    if (!(flags & DUPLICATES)) return [data];
    return (flags & DATABASE ? leavesIn(data) : [...leavesOf(data)]).map((inner) => inner.key);
  }

  try {
    // Transactions write the two meta pages in turn. The one with the higher number is current.
    const metas = [pageAt(0), pageAt(1)].filter((page) => page.readUInt32LE(META.magic) === MAGIC);
    const [live] = metas.sort((a, b) => b.readUInt32LE(META.transaction) - a.readUInt32LE(META.transaction));
    if (!live) throw new RangeError();
    const named = leavesIn(live.subarray(META.mainDatabase)).find(
      ({ key, flags }) => flags === DATABASE && key.toString() === database,
    );
    if (!named) throw badInput(`this LMDB store has no database "${database}", so it is another program's`);
    const pairs = leavesIn(named.data).flatMap((leaf) =>
      valuesOf(leaf).map((value): [Buffer, Buffer] => [leaf.key, value]),
    );
    const stated = named.data.readUInt32LE(RECORD.entries);
    if (pairs.length !== stated)
      throw badInput(`the store is damaged: it holds ${pairs.length} of its ${stated} records`);
    return pairs;
  } catch (error) {
    // A read outside a page throws a RangeError, and so do the checks above.
    throw error instanceof RangeError ? badInput('the store is damaged: a page is not as LMDB writes it') : error;
  }
}
