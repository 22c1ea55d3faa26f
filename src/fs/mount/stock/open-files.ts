import type { Attributes, RealFile, VirtualFile } from '../../views/view.ts';
import { refusal, refuse } from '../errno.ts';
import type { NamedFile } from '../open-name.ts';
import { accessTo, appendTo, identityOf, statOf } from '../real-file.ts';

const PAGE_BYTES = 4096;

export interface OpenFile extends NamedFile {
  /** The name under which the kernel knows it. */
  path: string;
  /** It was opened with O_APPEND. */
  appends: boolean;
  /** How long the kernel takes it to be. */
  kernelSize: number;
}

/**
 * The files that are open in a mount. The kernel keeps one size and one page cache for each name, so two different
 * files must never be open under one name.
 */
export class OpenFiles {
  onLastClose?: () => void;
  readonly #byHandle = new Map<number, OpenFile>();
  readonly #byPath = new Map<string, OpenFile[]>();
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
  async add(path: string, opened: RealFile | VirtualFile, shown: Attributes, appends = false): Promise<number> {
    const real = 'fd' in opened ? opened : undefined;
    const contents = real ? accessTo(real) : (opened as VirtualFile);
    try {
      const stats = real && (await statOf(real));
      const identity = stats && identityOf(stats);
      const rival = this.at(path);
      if (rival && rival.identity !== identity) {
        rival.superseded = true;
        // This makes the kernel look the name up afresh, and try once more.
        throw refusal('ESTALE');
      }
      const handle = this.#freeHandle();
      const file: OpenFile = { path, contents, real, shown, identity, appends, kernelSize: shown.size };
      this.#byHandle.set(handle, file);
      this.#addByPath(file);
      return handle;
    } catch (error) {
      await contents.close?.();
      throw error;
    }
  }

  /** Call when the kernel is told the size of an open file. */
  noteSize(path: string, size: number): void {
    for (const file of this.#byPath.get(path) ?? []) file.kernelSize = size;
  }

  /**
   * An append must go to the original's end, which another program may have moved. A page of a mapping must go to its
   * own place, though it comes by the same handle. libfuse does not say which a write is, but a page starts at a page's
   * boundary within the size that the kernel knows, and an append starts at that size.
   */
  async write(handle: number, buffer: Buffer, position: number): Promise<number> {
    const file = this.get(handle);
    const mayBePage = position % PAGE_BYTES === 0 && position < file.kernelSize;
    const count =
      file.real && file.appends && !mayBePage
        ? await appendTo(file.real, buffer)
        : await (file.contents.write ? file.contents.write(buffer, position) : refuse());
    this.noteSize(file.path, Math.max(file.kernelSize, position + count));
    return count;
  }

  async close(handle: number): Promise<void> {
    const file = this.get(handle);
    const others = this.#byPath.get(file.path)!.filter((other) => other !== file);
    if (others.length > 0) this.#byPath.set(file.path, others);
    else this.#byPath.delete(file.path);
    try {
      await file.contents.close?.();
    } finally {
      this.#byHandle.delete(handle);
      if (this.count === 0) this.onLastClose?.();
    }
  }

  /** Follows the renaming of a file, or of a folder above some. */
  move(from: string, to: string, hidden = false): void {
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
    while (this.#byHandle.has(this.#serial));
    return this.#serial;
  }
}
