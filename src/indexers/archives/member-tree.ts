import { AlcoveError } from '../../base/error.ts';
import { formatCount, formatSize } from '../../base/quantities.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { MemberTable } from './member-table.ts';

export const MAX_MEMBERS = 1_000_000;
const MAX_NAME_BYTES = 256 * 1024 ** 2;
/** The furthest from 1970 that a `Date` reaches, in seconds. */
const MAX_TIME = 8.64e12;

/** A member as its archive describes it. `path` can't be trusted yet. */
export interface RawMember extends Pick<Entry, 'path' | 'type' | 'size' | 'mode' | 'mtime' | 'target'> {
  /** The earlier member of which this is a hard link. */
  sameAs?: string;
}

/** A member's name as a relative path that can't lead outside its archive. Empty for the archive's own root. */
export function containedPath(name: string): string {
  const parts = name.replaceAll('\0', '').split('/');
  return parts.filter((part) => part !== '' && part !== '.' && part !== '..').join('/');
}

export function tooManyMembers(): AlcoveError {
  return new AlcoveError('limit', `it has over ${formatCount(MAX_MEMBERS)} members`);
}

/** Gathers members in any order into a tree. As in extracting, the later of two with one name wins. */
export class MemberTree {
  readonly #prefix: string;
  readonly #table = new MemberTable();
  #nameBytes = 0;

  /** `under` is put before every path. */
  constructor(under: string) {
    this.#prefix = under === '' ? '' : `${under}/`;
  }

  add({ path: name, type, size, mode, mtime, target, sameAs }: RawMember): void {
    const path = containedPath(name);
    if (path === '') return;
    if (sameAs !== undefined) size = this.#table.get(containedPath(sameAs))?.size ?? size;
    const entry: Entry = { path, type };
    if (type !== 'dir' && size !== undefined && Number.isSafeInteger(size) && size >= 0) entry.size = size;
    if (mode !== undefined && Number.isInteger(mode)) entry.mode = mode & 0o7777;
    if (mtime !== undefined && Math.abs(mtime) < MAX_TIME) entry.mtime = Math.floor(mtime);
    if (type === 'link' && target) entry.target = target.replaceAll('\0', '');
    // A folder may have members already, so a file never takes its place.
    if (type === 'dir' || this.#table.get(path)?.type !== 'dir') this.#put(entry);
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const folder = path.slice(0, end);
      if (this.#table.get(folder)?.type === 'dir') break;
      this.#put({ path: folder, type: 'dir' });
    }
  }

  *inWalkOrder(): Generator<Entry> {
    for (const entry of this.#table.inWalkOrder()) {
      entry.path = this.#prefix + entry.path;
      yield entry;
    }
  }

  #put(entry: Entry): void {
    this.#table.set(entry);
    if (this.#table.size > MAX_MEMBERS) throw tooManyMembers();
    this.#nameBytes += this.#prefix.length + entry.path.length + (entry.target?.length ?? 0);
    if (this.#nameBytes > MAX_NAME_BYTES) {
      throw new AlcoveError('limit', `its members' names take over ${formatSize(MAX_NAME_BYTES)}`);
    }
  }
}
