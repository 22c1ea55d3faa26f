import { codeOf } from '../../../base/error.ts';
import { withShortPath } from '../../walk/short-path.ts';
import { fanotifyWatcher, inotifyWatcher } from '../../watch/kernel-watchers.ts';
import { plainWatcher } from '../../watch/plain-watcher.ts';
import * as events from '../../watch/watcher.ts';
import type { Folder } from './folder.ts';

/** A burst of changes is read in a few large pieces. */
const PAUSE_MS = 20;

/** The errors by which the kernel says that the user has no watch, or no queue, left. */
const EXHAUSTED = ['ENOSPC', 'EMFILE', 'ENFILE', 'ENOMEM'];

export interface WatchSettings {
  mostWatches: number;
  /** fanotify takes no watch, but hears of every change on the disk. Unless this is set, it serves only once the watches run out. */
  prefersFanotify: boolean;
  /** Whether to report files that are written. */
  wantsWrites: boolean;
}

export interface FolderEvents {
  onEvent(folder: Folder, event: number, name: string): void;
  onOverflow(): void;
}

/** Gives each folder a watch of whichever sort can be had, and turns the keys of events back into folders. */
export class FolderWatches {
  /** How many of the user's watches are in use. */
  count = 0;
  readonly #settings: WatchSettings;
  readonly #options: events.WatchOptions;
  /** A link or a bind mount can give one watch several folders. */
  readonly #folders = new Map<number, Folder | Folder[]>();
  #watcher: events.Watcher | undefined;
  /** Null until it has been asked for. */
  #fanotify: events.Watcher | undefined | null = null;

  constructor(settings: WatchSettings, listener: FolderEvents) {
    this.#settings = settings;
    const always = events.NAME_CHANGED | events.ATTRIBUTES_CHANGED | events.SELF_DELETED | events.SELF_MOVED;
    this.#options = {
      events: always | (settings.wantsWrites ? events.CLOSED_AFTER_WRITE : 0),
      pauseMs: PAUSE_MS,
      onOverflow: () => listener.onOverflow(),
      onEvent: (key, event, name) => {
        for (const folder of this.#foldersOf(key)) listener.onEvent(folder, event, name);
      },
    };
  }

  /** Returns false if no watch is to be had. Throws if the folder can't be read. */
  add(folder: Folder): boolean {
    const key = withShortPath(folder.real, (path) =>
      this.#settings.prefersFanotify
        ? (this.#mark(path) ?? this.#watch(path))
        : (this.#watch(path) ?? this.#mark(path)),
    );
    if (key === undefined) return false;
    const others = this.#foldersOf(key);
    if (key > 0 && others.length === 0) this.count++;
    this.#folders.set(key, others.length === 0 ? folder : [...others, folder]);
    folder.key = key;
    return true;
  }

  remove(folder: Folder): void {
    const { key } = folder;
    if (key === 0) return;
    folder.key = 0;
    const others = this.#foldersOf(key).filter((other) => other !== folder);
    if (others.length > 0) return void this.#folders.set(key, others);
    this.#folders.delete(key);
    if (key < 0) return;
    this.#watcher?.remove(key);
    this.count--;
  }

  /** Ends all watches at once. New ones may be added afterwards. */
  clear(): void {
    this.#watcher?.close();
    this.#fanotify?.close();
    this.#watcher = undefined;
    this.#fanotify = null;
    this.#folders.clear();
    this.count = 0;
  }

  #foldersOf(key: number): Folder[] {
    const found = this.#folders.get(key) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  #watch(path: string): number | undefined {
    if (this.count >= this.#settings.mostWatches) return undefined;
    try {
      this.#watcher ??= inotifyWatcher(this.#options) ?? plainWatcher(this.#options);
      return this.#watcher.add(path);
    } catch (error) {
      if (EXHAUSTED.includes(codeOf(error) ?? '')) return undefined;
      throw error;
    }
  }

  #mark(path: string): number | undefined {
    if (this.#fanotify === null) this.#fanotify = fanotifyWatcher(this.#options);
    try {
      return this.#fanotify?.add(path);
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') throw error;
      // Not every file system can be marked, and root in a container may mark none.
      return undefined;
    }
  }
}
