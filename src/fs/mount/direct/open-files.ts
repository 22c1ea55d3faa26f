import { refuse } from '../errno.ts';
import type { NamedFile } from '../open-name.ts';
import type { Connection } from './connection.ts';
import type { Node } from './nodes.ts';

/** The handle of a real file is its descriptor. The others start above any descriptor. */
const FIRST_VIRTUAL_HANDLE = 2 ** 31;

export interface OpenFile extends NamedFile {
  handle: number;
  node: Node;
  /** O_RDONLY, O_WRONLY or O_RDWR. */
  accessMode: number;
  /** For a real file: where calls on it wait for a thread. */
  lane?: number;
  /** For passthrough. All files that are open on a node have the same, or none has one. */
  backingId?: number;
  /** How many requests that do not hold its handle are using its descriptor. */
  users: number;
  onUnused?: () => void;
}

/** The files that are open in a mount, by handle. */
export class OpenFiles {
  readonly #connection: Connection;
  readonly #onLastClose: () => void;
  readonly #byHandle = new Map<number, OpenFile>();
  #serial = 0;
  /** It includes those that are being closed. */
  count = 0;

  constructor(connection: Connection, onLastClose: () => void) {
    this.#connection = connection;
    this.#onLastClose = onLastClose;
  }

  get(handle: number): OpenFile {
    return this.#byHandle.get(handle) ?? refuse('EBADF');
  }

  add(node: Node, named: NamedFile, accessMode: number, lane?: number): OpenFile {
    const { contents, real, shown, identity } = named;
    const handle = real?.fd ?? this.#freeHandle();
    const backingId = node.files ? node.files[0]?.backingId : real && this.#connection.openBacking(real.fd);
    const file: OpenFile = { contents, real, shown, identity, handle, node, accessMode, lane, backingId, users: 0 };
    this.#byHandle.set(handle, file);
    node.files ??= [];
    node.files.push(file);
    this.count++;
    return file;
  }

  /** Keeps a file's descriptor open for some work. Otherwise it could be closed, and its number given to another file. */
  async using<T>(file: OpenFile, work: () => Promise<T>): Promise<T> {
    file.users++;
    try {
      return await work();
    } finally {
      if (--file.users === 0) file.onUnused?.();
    }
  }

  /** `beforeClose` runs once no new request can find the file. */
  async close(file: OpenFile, beforeClose?: () => Promise<void> | undefined): Promise<void> {
    const { node, backingId } = file;
    this.#byHandle.delete(file.handle);
    const others = node.files?.filter((other) => other !== file);
    node.files = others?.length ? others : undefined;
    if (!node.files && backingId !== undefined) this.#connection.closeBacking(backingId);
    try {
      try {
        if (file.users > 0) await new Promise<void>((resolve) => (file.onUnused = resolve));
        await beforeClose?.();
      } finally {
        await file.contents.close?.();
      }
    } finally {
      if (--this.count === 0) this.#onLastClose();
    }
  }

  #freeHandle(): number {
    do this.#serial = (this.#serial + 1) % 2 ** 30;
    while (this.#byHandle.has(FIRST_VIRTUAL_HANDLE + this.#serial));
    return FIRST_VIRTUAL_HANDLE + this.#serial;
  }
}
