import type { Paths } from '../../base/paths.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';

export type Awaitable<T> = T | Promise<T>;

/** What `stat` shows. */
export interface Attributes {
  type: EntryType;
  /** Permission bits. */
  mode: number;
  size: number;
  /** In units of 512 bytes. Default: the size, rounded up. */
  blocks?: number;
  /** Nanoseconds since 1970. */
  mtime: bigint;
  /** Default: `mtime`. */
  atime?: bigint;
  ctime?: bigint;
  /** Default: the user who mounted. */
  uid?: number;
  gid?: number;
  nlink?: number;
}

export interface ListedName {
  name: string;
  type: EntryType;
}

/** A real file that the view has opened. The adapter reads, writes, syncs and closes it. */
export interface RealFile {
  fd: number;
  /** Called after the close. */
  onClose?(): void;
}

/** A file whose contents the view makes up or takes in. */
export interface VirtualFile {
  /** Fills `buffer` unless the file ends first, and returns the count. */
  read?(buffer: Buffer, position: number): Awaitable<number>;
  write?(buffer: Buffer, position: number): Awaitable<number>;
  truncate?(size: number): Awaitable<void>;
  /** At every close of a descriptor. Its failure is what `close` returns to the program. */
  flush?(): Awaitable<void>;
  close?(): Awaitable<void>;
}

/** What `status` says of a view. */
export interface ViewReport {
  /** "212 of 230 found". */
  detail: string;
  entries?: number;
  /** A line each, and a bounded number of them. */
  warnings: string[];
}

/**
 * A tree, with no FUSE in it. Paths are relative to its root, which is `''`, and are byte-safe strings (`base/bytes.ts`):
 * the adapter escapes what FUSE can't carry, and adds `.` and `..`. To refuse a call, throw an error whose `code` is an
 * errno name; anything else becomes EIO. A method that is left out is refused for the view. Calls may overlap.
 */
export interface View {
  /** Undefined where there is no such name. */
  stat(path: string): Awaitable<Attributes | undefined>;
  list(path: string): Awaitable<ListedName[]>;
  /** Preferred to `list`, for folders that may be too large to keep in memory. `take` may keep each batch. */
  listInBatches?(path: string, take: (names: ListedName[]) => void): Awaitable<void>;
  readlink?(path: string): Awaitable<string>;
  /** `flags` are those of open(2). The file outlives a reload, and so this view's `close`. */
  open(path: string, flags: number): Awaitable<RealFile | VirtualFile>;
  /** In bytes. */
  space?(): Awaitable<{ total: number; free: number }>;

  create?(path: string, mode: number): Awaitable<RealFile | VirtualFile>;
  truncate?(path: string, size: number): Awaitable<void>;
  setTimes?(path: string, atime: bigint, mtime: bigint): Awaitable<void>;
  chmod?(path: string, mode: number): Awaitable<void>;
  /** -1 leaves that id as it is. */
  chown?(path: string, uid: number, gid: number): Awaitable<void>;
  unlink?(path: string): Awaitable<void>;
  rename?(from: string, to: string): Awaitable<void>;
  link?(from: string, to: string): Awaitable<void>;
  symlink?(target: string, path: string): Awaitable<void>;
  mkdir?(path: string, mode: number): Awaitable<void>;
  rmdir?(path: string): Awaitable<void>;

  report(): Awaitable<ViewReport>;
  /**
   * Why opening the view again would show something else ("road-trip.playlist changed"), or undefined.
   * Asked at every pass, so it is cheap and writes nothing. A reason makes the reconciler reload the view.
   */
  stale?(): Awaitable<string | undefined>;
  /** Called once a reload has replaced the view and its calls have ended, or at unmount. */
  close?(): Awaitable<void>;
}

export interface ViewContext {
  paths: Paths;
  /** The real path of the mount point. A view must never touch it or anything below it: that deadlocks the worker. */
  mountPath: string;
  /** A path to the folder that the mount covers, which stays reachable. Never resolve it. */
  covered: string;
  readOnly: boolean;
  allowOther: boolean;
  /** Adds a line to what `alcove logs` shows. */
  log(line: string): void;
}

/** Builds a view from its spec, which is plain JSON. Called before mounting, and at each reload; if that throws, the old view stays. */
export type OpenView<Spec> = (spec: Spec, context: ViewContext) => Awaitable<View>;
