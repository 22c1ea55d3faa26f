import type { BigIntStats } from 'node:fs';
import { changeStamp, clockTickOf, isUnchanged } from '../../base/change-stamp.ts';
import { LruCache } from '../../base/lru-cache.ts';
import type { Attributes, RealFile, VirtualFile } from '../views/view.ts';
import { refusal } from './errno.ts';
import { type FileAccess, accessTo, statOf } from './real-file.ts';

/** A handle's two low bits are flags for the patched addon. With REAL, the other bits are a file descriptor. */
const REAL = 1;
const KEEP_CACHE = 2;
const REMEMBERED = 4096;

export interface OpenFile {
  /** The name under which the kernel knows it. */
  path: string;
  contents: FileAccess;
  real?: RealFile;
  /** What the view last said of it. */
  shown: Attributes;
  /** Tells two files apart, where that is possible. */
  identity?: string;
  /** Its name is known to mean another file now. */
  superseded?: boolean;
  /** It has lost its name, and libfuse has made one up. */
  hidden?: boolean;
}

/**
 * The files that are open in a mount. The kernel keeps one size and one page cache for each name, so two different
 * files must never be open under one name.
 */
export class OpenFiles {
  onLastClose?: () => void;
  readonly #byHandle = new Map<number, OpenFile>();
  readonly #byPath = new Map<string, OpenFile[]>();
  /** What each name's pages in the kernel were read from. */
  readonly #cached = new LruCache<string, string>(REMEMBERED);
  #serial = 0;

  get count(): number {
    return this.#byHandle.size;
  }

  get(handle: number): OpenFile {
    const file = this.#byHandle.get(handle);
    if (!file) throw refusal('EBADF');
    return file;
  }

  /** One of those open under a name. */
  at(path: string): OpenFile | undefined {
    return this.#byPath.get(path)?.[0];
  }

  /** Takes over a file that a view has opened, and returns its handle. */
  async add(path: string, opened: RealFile | VirtualFile, shown: Attributes): Promise<number> {
    const real = 'fd' in opened ? opened : undefined;
    const contents = real ? accessTo(real) : (opened as VirtualFile);
    try {
      const stats = real && (await statOf(real));
      const identity = stats && `${stats.dev}:${stats.ino}`;
      const rival = this.at(path);
      if (rival && rival.identity !== identity) {
        rival.superseded = true;
        // This makes the kernel look the name up afresh, and try once more.
        throw refusal('ESTALE');
      }
      const keep = this.#isCached(path, stats) ? KEEP_CACHE : 0;
      const handle = real ? real.fd * 4 + REAL + keep : this.#freeHandle();
      const file: OpenFile = { path, contents, real, shown, identity };
      this.#byHandle.set(handle, file);
      this.#addByPath(file);
      return handle;
    } catch (error) {
      await contents.close?.();
      throw error;
    }
  }

  async close(handle: number): Promise<void> {
    const file = this.get(handle);
    const others = this.#byPath.get(file.path)!.filter((other) => other !== file);
    if (others.length > 0) this.#byPath.set(file.path, others);
    else this.#byPath.delete(file.path);
    try {
      await file.contents.close?.();
    } finally {
      // The descriptor's number may be in use again by now.
      if (this.#byHandle.get(handle) === file) this.#byHandle.delete(handle);
      if (this.count === 0) this.onLastClose?.();
    }
  }

  /** Follows the renaming of a file, or of a folder above some. */
  move(from: string, to: string, hidden = false): void {
    this.#cached.clear();
    for (const [path, files] of [...this.#byPath]) {
      if (path !== from && !path.startsWith(`${from}/`)) continue;
      this.#byPath.delete(path);
      for (const file of files) {
        file.path = to + path.slice(from.length);
        file.hidden ||= hidden;
        this.#addByPath(file);
      }
    }
  }

  #addByPath(file: OpenFile): void {
    this.#byPath.set(file.path, [...(this.#byPath.get(file.path) ?? []), file]);
  }

  #freeHandle(): number {
    do this.#serial = (this.#serial % 2 ** 28) + 1;
    while (this.#byHandle.has(this.#serial * 4));
    return this.#serial * 4;
  }

  #isCached(path: string, stats: BigIntStats | undefined): boolean {
    const before = this.#cached.peek(path);
    const now = stats && changeStamp(stats, clockTickOf(stats));
    if (now === undefined) this.#cached.delete(path);
    else this.#cached.set(path, now);
    return isUnchanged(before, now);
  }
}
