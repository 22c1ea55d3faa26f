import type { BigIntStats } from 'node:fs';
import type { Paths } from '../../base/paths.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';

export type Awaitable<T> = T | Promise<T>;

/** Goes on at once with a value that is there. A request that needs no wait is answered much sooner without promises. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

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
  /** Default: 1. */
  nlink?: number;
  /**
   * Which file this is. For a real file it is `device:inode`, as `fstat` gives them. The inode number is made from it, so it
   * lasts over a remount and hard links share it. When it changes, the name has come to mean another file. Default: the path.
   * A number must be a hash of up to 53 bits that is not 0, since it is taken as the inode number.
   */
  identity?: string | number;
}

/** The process on whose behalf a call is made. A back end that can't tell passes no caller. */
export interface Caller {
  uid: number;
  gid: number;
  /** The id of the calling thread. It is 0 if the thread is in a process namespace that the worker can't see. */
  pid: number;
}

/** What `statfs` shows. */
export interface Space {
  /** In bytes. */
  total: number;
  free: number;
  /** How many files there are, and how many more there may be. Default: 0. */
  files?: number;
  freeFiles?: number;
}

export interface ListedName {
  name: string;
  type: EntryType;
  /** What `stat` would say. An immutable view may give it, to spare a call for each name. */
  attributes?: Attributes;
}

/** A real file that the view has opened. The adapter reads, writes, syncs and closes it. */
export interface RealFile {
  fd: number;
  /**
   * The mount point of the share that holds the file, if calls on it can hang. Calls on one share must never take up
   * all the threads that other files need.
   */
  share?: string;
  /** Its attributes, if they were read as it was opened. */
  statsAtOpen?: BigIntStats;
  /** Awaited before the descriptor is truncated. It throws to refuse. */
  beforeTruncate?(size: number, caller?: Caller): Awaitable<void>;
  /** Awaited at every close of a descriptor, and after every sync. Its failure is what the program's call returns. */
  onFlush?(): Awaitable<void>;
  /** Awaited after the last close. */
  onClose?(): Awaitable<void>;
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
  /** Files, and folders with a `/` at the end, whose change may make the view stale. `watch` waits for events there. */
  watch?: string[];
}

/**
 * A tree, with no FUSE in it. Paths are relative to its root, which is `''`, and are byte-safe strings (`base/bytes.ts`):
 * the adapter escapes what FUSE can't carry, and adds `.` and `..`. To refuse a call, throw an error whose `code` is an
 * errno name; anything else becomes EIO. A method that is left out is refused for the view. Calls may overlap.
 */
export interface View {
  /** Nothing that it shows changes until a reload, so the kernel may keep it all. */
  immutable?: boolean;
  /** It shows each file in many folders, so a walk that wants only names must not leave a node for each of them. */
  repeatsFiles?: boolean;
  /** With `repeatsFiles`: its folders are short, so a reader that stats files gets all their attributes with the listing. */
  hasShortFolders?: boolean;
  /** Watchers are told of each name that a reload adds or drops. `list` must then have no side effect. */
  announcesNames?: boolean;

  /** Undefined where there is no such name. */
  stat(path: string): Awaitable<Attributes | undefined>;
  list(path: string): Awaitable<ListedName[]>;
  /** Preferred to `list`, for folders that may be too large to keep in memory. `take` may keep each batch. */
  listInBatches?(path: string, take: (names: ListedName[]) => void): Awaitable<void>;
  readlink?(path: string): Awaitable<string>;
  /** `flags` are those of open(2), without O_TRUNC: truncating is a call of its own. The file outlives a reload, and so this view's `close`. */
  open(path: string, flags: number): Awaitable<RealFile | VirtualFile>;
  space?(): Awaitable<Space>;
  /** Opens the real file behind a name for its extended attributes, with no side effect. Undefined if there is none. */
  openOriginal?(path: string): Awaitable<RealFile | undefined>;

  /** Makes a file, and opens it for reading and writing. */
  create?(path: string, mode: number, caller?: Caller): Awaitable<RealFile | VirtualFile>;
  truncate?(path: string, size: number, caller?: Caller): Awaitable<void>;
  /** Of a link, it sets the link's own times. */
  setTimes?(path: string, atime: bigint, mtime: bigint): Awaitable<void>;
  chmod?(path: string, mode: number): Awaitable<void>;
  /** -1 leaves that id as it is. */
  chown?(path: string, uid: number, gid: number): Awaitable<void>;
  unlink?(path: string): Awaitable<void>;
  /** A save by renaming may copy the file, so `to` can have another `identity` afterwards than `from` had. */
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
  noexec?: boolean;
  /** Adds a line to what `alcove logs` shows. */
  log(line: string): void;
}

/** Builds a view from its spec, which is plain JSON. Called before mounting, and at each reload; if that throws, the old view stays. */
export type OpenView<Spec> = (spec: Spec, context: ViewContext) => Awaitable<View>;
