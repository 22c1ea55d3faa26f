// The functions of Alcove's addon that mounts use.
import { checked, loadAddon } from '../base/addon.ts';

/** A function that can fail gives a negative errno. Text is a buffer that ends with NUL: see `cText`. */
export interface Native {
  /** mount(2). */
  mountDevice(source: Buffer, path: Buffer, type: Buffer, flags: number, options: Buffer): number;
  /** Puts the two descriptors in `ends`. */
  socketPair(ends: BigInt64Array): number;
  /** A descriptor that has been sent over the socket. It does not wait for one. */
  receiveDescriptor(socket: number): number;
  /**
   * Reads each of the kernel's requests into `buffer`, and calls back with its length, or with 0 once the kernel has hung
   * up. Reads and writes of real files are answered without a call: see native/real-files.c.
   */
  serveDevice(device: number, buffer: Buffer, onRequest: (length: number) => void): void;
  sendReply(device: number, bytes: Buffer, length: number): number;
  /** Registers a file for passthrough, and gives its backing id. */
  openBacking(device: number, fd: number): number;
  closeBacking(device: number, id: number): number;
  watchMountTable(onChange: () => void): void;
  /** `times` is the atime and the mtime, each as seconds and nanoseconds. */
  setTimes(path: Buffer, times: BigInt64Array, followLink: number): number;
  /** Opens a new, empty file that has no name. */
  memoryFile(): number;
  /** Fails if any part of the path is a link, and always before Linux 5.6. */
  openWithoutLinks(path: string | Buffer, flags: number): number;
  /** Use `callOnThread`. */
  runCall(kind: number, lane: number, fd: number, numbers: BigInt64Array, name: Buffer, data: Buffer): Promise<number>;
}

/** In the order of native/calls.c. The comments say what `numbers` holds. */
const CALLS = [
  'sync', // Whether to sync only the data.
  'truncate', // The size.
  'allocate', // The mode, the offset and the length.
  'flock', // The operation. It never waits.
  'setLock', // The type, the start and the length. It never waits.
  'getLock', // The same. They are replaced by those of a lock that conflicts, and its process id is added.
  'getXattr',
  'listXattrs',
  'setXattr', // The flags.
  'removeXattr',
  'readAcl', // `name` is a path.
  'notify', // `data` holds messages for /dev/fuse.
] as const;

export interface CallArguments {
  numbers?: BigInt64Array;
  name?: Buffer;
  /** Read or filled by the call. */
  data?: Buffer;
}

/** An open file, and the lane of the addon's threads in which calls on it wait. */
export interface LaneFile {
  fd: number;
  lane: number;
}

/** Marks the lanes of local disks, as in native/real-files.c. */
const LOCAL_LANE = 2 ** 30;
const NO_NAME = Buffer.alloc(1);
const NO_DATA = Buffer.alloc(0);

const wantsStock = process.env.ALCOVE_FUSE_ADDON === 'stock';
const lanes = new Map<string, number>();

/** Undefined if it was not built or does not load. ALCOVE_FUSE_ADDON=stock asks to do without it. */
export function nativeAddon(): Native | undefined {
  return wantsStock ? undefined : loadAddon<Native>();
}

export function callNumbers(...values: (bigint | number)[]): BigInt64Array {
  const numbers = new BigInt64Array(4);
  numbers.set(values.map(BigInt));
  return numbers;
}

/** The lane for a disk, by any name that tells it from the others. Calls that hang in one lane hold up no other. */
export function laneOf(disk: string, { local }: { local: boolean }): number {
  const lane = lanes.get(disk) ?? lanes.size + 1;
  lanes.set(disk, lane);
  return local ? lane + LOCAL_LANE : lane;
}

/** Makes a system call on one of the addon's threads. A failure is thrown, with the errno's name as its `code`. */
export async function callOnThread(
  call: (typeof CALLS)[number],
  { fd, lane }: LaneFile,
  { numbers = callNumbers(), name = NO_NAME, data = NO_DATA }: CallArguments = {},
): Promise<number> {
  const native = nativeAddon();
  if (!native) throw new Error(`${call} needs the addon`);
  return checked(await native.runCall(CALLS.indexOf(call), lane, fd, numbers, name, data), call);
}
