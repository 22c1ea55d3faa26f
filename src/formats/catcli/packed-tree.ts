// catcli writes a folder's name after its children, and those in any order, so no path is known until the file ends.
// The tree waits here as bytes, at about 75 an entry; as objects it would take ten times that.
import { fromBytes, toBytes } from '../../base/bytes.ts';

export interface TreeNode {
  name: string;
  folder: boolean;
  /** Lies inside an archive. */
  member: boolean;
  size?: number;
  /** Seconds since 1970, with a fraction. */
  time?: number;
  mode?: number;
  md5?: string;
  /** What `add` returned for each. */
  children: number[];
}

const PAGE = 2 ** 20;
/** A record's flags. */
const FOLDER = 1;
const MEMBER = 2;
const HAS_MODE = 4;
const HAS_MD5 = 8;
/** Where a record's fields lie. The name, the md5 and the children's ids follow. */
const AT = { flags: 0, mode: 1, size: 3, time: 11, nameLength: 19, childCount: 23, name: 27 };

export class PackedTree {
  readonly #pages: Buffer[] = [];
  #used = PAGE;

  add({ name, folder, member, size, time, mode, md5, children }: TreeNode): number {
    const bytes = toBytes(name);
    const length = AT.name + bytes.length + (md5 ? 16 : 0) + 4 * children.length;
    if (this.#used + length > PAGE) {
      this.#pages.push(Buffer.allocUnsafeSlow(Math.max(PAGE, length)));
      this.#used = 0;
    }
    const page = this.#pages.at(-1)!;
    const start = this.#used;
    this.#used += length;
    page[start] =
      (folder ? FOLDER : 0) | (member ? MEMBER : 0) | (mode === undefined ? 0 : HAS_MODE) | (md5 ? HAS_MD5 : 0);
    page.writeUInt16LE(mode ?? 0, start + AT.mode);
    page.writeDoubleLE(size ?? NaN, start + AT.size);
    page.writeDoubleLE(time ?? NaN, start + AT.time);
    page.writeUInt32LE(bytes.length, start + AT.nameLength);
    page.writeUInt32LE(children.length, start + AT.childCount);
    let at = start + AT.name + bytes.copy(page, start + AT.name);
    if (md5) at += page.write(md5, at, 16, 'hex');
    for (const child of children) at = page.writeUInt32LE(child, at);
    return (this.#pages.length - 1) * PAGE + start;
  }

  get(id: number): TreeNode {
    const page = this.#pageOf(id);
    const start = id % PAGE;
    const flags = page[start]!;
    const nameEnd = start + AT.name + page.readUInt32LE(start + AT.nameLength);
    const md5End = nameEnd + (flags & HAS_MD5 ? 16 : 0);
    const children = new Array<number>(page.readUInt32LE(start + AT.childCount));
    for (let at = 0; at < children.length; at++) children[at] = page.readUInt32LE(md5End + 4 * at);
    const size = page.readDoubleLE(start + AT.size);
    const time = page.readDoubleLE(start + AT.time);
    return {
      name: fromBytes(page, start + AT.name, nameEnd),
      folder: Boolean(flags & FOLDER),
      member: Boolean(flags & MEMBER),
      size: Number.isNaN(size) ? undefined : size,
      time: Number.isNaN(time) ? undefined : time,
      mode: flags & HAS_MODE ? page.readUInt16LE(start + AT.mode) : undefined,
      md5: flags & HAS_MD5 ? page.toString('hex', nameEnd, md5End) : undefined,
      children,
    };
  }

  /** Orders two nodes by the bytes of their names. */
  readonly compare = (a: number, b: number): number => {
    const pageA = this.#pageOf(a);
    const pageB = this.#pageOf(b);
    const startA = (a % PAGE) + AT.name;
    const startB = (b % PAGE) + AT.name;
    const lengthA = pageA.readUInt32LE((a % PAGE) + AT.nameLength);
    const lengthB = pageB.readUInt32LE((b % PAGE) + AT.nameLength);
    for (let at = 0; at < lengthA && at < lengthB; at++) {
      const difference = pageA[startA + at]! - pageB[startB + at]!;
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  };

  #pageOf(id: number): Buffer {
    return this.#pages[Math.floor(id / PAGE)]!;
  }
}
