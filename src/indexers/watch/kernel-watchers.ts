// inotify and fanotify, through the addon (native/events.c).
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { checked, cText, loadAddon } from '../../base/addon.ts';
import { fromBytes } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import type { Watcher, WatchOptions } from './watcher.ts';

interface EventFunctions {
  openInotify(): number;
  addInotifyWatch(queue: number, path: Buffer, mask: number): number;
  removeInotifyWatch(queue: number, watch: number): number;
  openFanotify(): number;
  markFileSystem(queue: number, path: Buffer, mask: number, handle: Buffer): number;
  createPoll(fd: number, onReadable: () => void): object;
  armPoll(poll: object): void;
  closePoll(poll: object): void;
}

const OVERFLOW = 0x4000;
const READ_BYTES = 64 << 10;
/** A read that leaves this much of the buffer unused has emptied the queue. */
const LONGEST_EVENT = 1024;
/** A `struct file_handle` has a length and a type, and then up to 128 bytes. */
const HANDLE_HEADER = 8;
const LONGEST_HANDLE = HANDLE_HEADER + 128;

function eventFunctions(): EventFunctions | undefined {
  return process.env.ALCOVE_PLAIN_FS ? undefined : loadAddon<EventFunctions>();
}

/** Takes one of the user's watches for each folder. Undefined without the addon. Its keys are positive. */
export function inotifyWatcher(options: WatchOptions): Watcher | undefined {
  const addon = eventFunctions();
  if (!addon) return undefined;
  const queue = checked(addon.openInotify(), 'inotify_init');
  return {
    add: (folder) => checked(addon.addInotifyWatch(queue, cText(folder), options.events), 'inotify_add_watch'),
    // This fails if the kernel has dropped the watch already, which is as good.
    remove: (key) => void addon.removeInotifyWatch(queue, key),
    close: readQueue(addon, queue, options, decodeInotify),
  };
}

/**
 * Takes no watch, but only root may use it, and it reports on the whole file system: the caller must drop the events of
 * keys that it does not know. Undefined where it can't be had. Its keys are negative, and rarely two folders share one.
 */
export function fanotifyWatcher(options: WatchOptions): Watcher | undefined {
  const addon = eventFunctions();
  if (!addon || process.geteuid?.() !== 0) return undefined;
  const queue = addon.openFanotify();
  if (queue < 0) return undefined;
  const handle = Buffer.alloc(LONGEST_HANDLE);
  return {
    add(folder) {
      checked(addon.markFileSystem(queue, cText(folder), options.events, handle), 'fanotify_mark');
      return keyOfHandle(handle, 0);
    },
    remove: () => undefined,
    close: readQueue(addon, queue, options, decodeFanotify),
  };
}

/** Reports the event that starts at `at`, and returns where the next one starts. */
type Decoder = (bytes: Buffer, at: number, options: WatchOptions) => number;

/** Reads events as they come. The result stops that, and closes the queue. */
function readQueue(addon: EventFunctions, queue: number, options: WatchOptions, decode: Decoder): () => void {
  const bytes = Buffer.allocUnsafeSlow(READ_BYTES);
  let isClosed = false;
  let pause: NodeJS.Timeout | undefined;
  const poll = addon.createPoll(queue, () => {
    const length = readWaiting(queue, bytes);
    for (let at = 0; at < length && !isClosed;) at = decode(bytes, at, options);
    if (isClosed) return;
    const isEmpty = length < READ_BYTES - LONGEST_EVENT;
    if (isEmpty && options.pauseMs) pause = setTimeout(() => addon.armPoll(poll), options.pauseMs);
    else addon.armPoll(poll);
  });
  addon.armPoll(poll);
  return () => {
    if (isClosed) return;
    isClosed = true;
    clearTimeout(pause);
    addon.closePoll(poll);
    fs.closeSync(queue);
  };
}

function readWaiting(queue: number, bytes: Buffer): number {
  try {
    return fs.readSync(queue, bytes);
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return 0;
    throw error;
  }
}

/** A `struct inotify_event`: watch, mask, cookie, and the length of the padded name that follows. */
function decodeInotify(bytes: Buffer, at: number, { onEvent, onOverflow }: WatchOptions): number {
  const event = bytes.readUInt32LE(at + 4);
  const nameLength = bytes.readUInt32LE(at + 12);
  if (event & OVERFLOW) onOverflow();
  else onEvent(bytes.readInt32LE(at), event, nameLength > 0 ? nameAt(bytes, at + 16) : '');
  return at + 16 + nameLength;
}

/** A `struct fanotify_event_metadata`, then a header and a file system's id in 12 bytes, the folder's handle and the name. */
function decodeFanotify(bytes: Buffer, at: number, { onEvent, onOverflow }: WatchOptions): number {
  const end = at + bytes.readUInt32LE(at);
  const event = bytes.readUInt32LE(at + 8);
  const handleAt = at + bytes.readUInt16LE(at + 6) + 12;
  if (event & OVERFLOW) {
    onOverflow();
  } else if (handleAt < end) {
    const name = nameAt(bytes, handleAt + HANDLE_HEADER + bytes.readUInt32LE(handleAt));
    onEvent(keyOfHandle(bytes, handleAt), event, name === '.' ? '' : name);
  }
  return end;
}

function nameAt(bytes: Buffer, start: number): string {
  return fromBytes(bytes, start, bytes.indexOf(0, start));
}

/** A hash of 30 bits, which V8 holds without allocating. */
function keyOfHandle(bytes: Buffer, at: number): number {
  const handle = bytes.subarray(at, at + HANDLE_HEADER + bytes.readUInt32LE(at));
  return -1 - (crc32(handle) >>> 2);
}
