import fs from 'node:fs';
import { fromBytes, fsPath } from '../base/bytes.ts';
import { causeOf, codeOf } from '../base/error.ts';
import { anchorAt } from '../indexers/walk/short-path.ts';
import { inotifyWatcher } from '../indexers/watch/kernel-watchers.ts';
import {
  CLOSED_AFTER_READ,
  CLOSED_AFTER_WRITE,
  CREATED,
  IS_FOLDER,
  MOVED_IN,
  MOVED_OUT,
  OPENED,
  WATCH_ENDED,
  type Watcher,
  watchLimit,
} from '../indexers/watch/watcher.ts';

export type FileEvent = 'opened' | 'closed' | 'created';

export interface FileEventOptions {
  folder: string;
  recursive: boolean;
  /** Folders not to enter, relative to `folder`. */
  skip: string[];
  /** `path` is relative to `folder`. */
  onEvent(event: FileEvent, path: string): void;
  onReady(): void;
  /** The watch has ended by itself. */
  onFailure(cause: string): void;
}

const CLOSED = CLOSED_AFTER_READ | CLOSED_AFTER_WRITE;

/** Reports what any program does to the files in a folder. The result ends the watch. */
export function watchFileEvents(options: FileEventOptions): () => Promise<void> {
  const watch = new TreeWatch(options);
  return () => watch.stop();
}

class TreeWatch {
  readonly #options: FileEventOptions;
  /** For each watch, its folder's relative path and a slash. The top's is empty. */
  readonly #prefixes = new Map<number, string>();
  readonly #mostWatches = watchLimit() / 2;
  /** The folder is held open, because a view may be mounted over it later. */
  #top: { fd: number; path: string } | undefined;
  /** Undefined once the watch has ended. */
  #watcher: Watcher | undefined;
  /** Folders are entered one at a time. */
  #work: Promise<void>;

  constructor(options: FileEventOptions) {
    this.#options = options;
    this.#work = this.#start().catch((error: unknown) => this.#fail(error));
  }

  async stop(): Promise<void> {
    this.#watcher?.close();
    this.#watcher = undefined;
    await this.#work;
    if (this.#top) fs.closeSync(this.#top.fd);
    this.#top = undefined;
  }

  async #start(): Promise<void> {
    this.#top = anchorAt(this.#options.folder);
    this.#watcher = inotifyWatcher({
      events: OPENED | CLOSED | CREATED | MOVED_IN | MOVED_OUT,
      onEvent: (key, event, name) => this.#onEvent(key, event, name),
      // The lost events may have announced new folders.
      onOverflow: () => this.#enterLater(''),
    });
    // Node's own watches don't report opens.
    if (!this.#watcher) throw new Error("Alcove's addon is not installed");
    await this.#enter('');
    if (this.#watcher) this.#options.onReady();
  }

  #onEvent(key: number, event: number, name: string): void {
    const prefix = this.#prefixes.get(key);
    if (prefix === undefined) return;
    const path = prefix + name;
    if (event & WATCH_ENDED) this.#prefixes.delete(key);
    else if (event & IS_FOLDER) this.#onFolderEvent(event, path);
    else if (event & OPENED) this.#options.onEvent('opened', path);
    else if (event & CLOSED) this.#options.onEvent('closed', path);
    else if (event & CREATED) this.#options.onEvent('created', path);
  }

  #onFolderEvent(event: number, path: string): void {
    if (event & (CREATED | MOVED_IN) && this.#wants(path)) this.#enterLater(`${path}/`);
    if (!(event & MOVED_OUT)) return;
    for (const [key, prefix] of this.#prefixes) {
      if (!prefix.startsWith(`${path}/`)) continue;
      this.#watcher?.remove(key);
      this.#prefixes.delete(key);
    }
  }

  #wants(folder: string): boolean {
    return this.#options.recursive && !this.#options.skip.includes(folder);
  }

  #enterLater(prefix: string): void {
    this.#work = this.#work.then(() => this.#enter(prefix)).catch((error: unknown) => this.#fail(error));
  }

  /** Watches a folder, and those below it. */
  async #enter(prefix: string): Promise<void> {
    if (!this.#watcher || !this.#top) return;
    if (this.#prefixes.size >= this.#mostWatches) throw new Error('there are too many folders to watch');
    const path = `${this.#top.path}/${prefix}`;
    let entries: fs.Dirent<Buffer>[] = [];
    try {
      this.#prefixes.set(this.#watcher.add(path), prefix);
      if (this.#options.recursive) {
        entries = await fs.promises.readdir(fsPath(path), { withFileTypes: true, encoding: 'buffer' });
      }
    } catch (error) {
      if (codeOf(error) === 'ENOSPC') throw new Error('the kernel allows no more watches', { cause: error });
      // A sub-folder may have gone again, or be unreadable.
      if (prefix === '') throw error;
    }
    for (const entry of entries.filter((each) => each.isDirectory())) {
      const folder = prefix + fromBytes(entry.name);
      if (this.#wants(folder)) await this.#enter(`${folder}/`);
    }
  }

  #fail(error: unknown): void {
    void this.stop();
    this.#options.onFailure(causeOf(error));
  }
}
