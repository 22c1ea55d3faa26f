// A watcher reports what happens to the names in the folders that it was given. It does not look into sub-folders.
// There are three: inotify and fanotify (kernel-watchers.ts), and `fs.watch` where the addon is missing (plain-watcher.ts).
import fs from 'node:fs';

// The bits of an event. inotify and fanotify use the same ones.
export const ATTRIBUTES_CHANGED = 0x4;
export const CLOSED_AFTER_WRITE = 0x8;
export const CLOSED_AFTER_READ = 0x10;
export const OPENED = 0x20;
export const MOVED_OUT = 0x40;
export const MOVED_IN = 0x80;
export const CREATED = 0x100;
export const DELETED = 0x200;
export const SELF_DELETED = 0x400;
export const SELF_MOVED = 0x800;
/** The kernel has dropped the watch, because its folder was deleted or unmounted. It need not be asked for. */
export const WATCH_ENDED = 0x8000;
export const IS_FOLDER = 0x40000000;

export const NAME_CHANGED = MOVED_OUT | MOVED_IN | CREATED | DELETED;

export interface WatchOptions {
  /** The bits of the events that are wanted. */
  events: number;
  /** `key` is what `add` gave for the folder. `name` is empty if the event is about the folder itself. */
  onEvent: (key: number, event: number, name: string) => void;
  /** The kernel's queue was full, and events were lost. */
  onOverflow: () => void;
  /** How long events may gather between two reads. Without a pause, a busy disk wakes the process for each one. */
  pauseMs?: number;
}

export interface Watcher {
  /** Returns the folder's key. Two paths to one folder may get the same key. Throws the system's error. */
  add(folder: string): number;
  remove(key: number): void;
  close(): void;
}

const USUAL_WATCH_LIMIT = 8192;

/** How many inotify watches this user may have, over all programs. A container may set a lower limit than its host. */
export function watchLimit(): number {
  const limits = ['fs/inotify/max_user_watches', 'user/max_inotify_watches'].flatMap(
    (name) => kernelSetting(name) ?? [],
  );
  return limits.length > 0 ? Math.min(...limits) : USUAL_WATCH_LIMIT;
}

export function kernelSetting(name: string): number | undefined {
  try {
    return Number(fs.readFileSync(`/proc/sys/${name}`, 'latin1'));
  } catch {
    return undefined;
  }
}
