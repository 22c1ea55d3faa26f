import fs from 'node:fs';
import { fsPath } from '../base/bytes.ts';

/** A program that saves a file makes several changes in a row. */
const SETTLE_MS = 150;

/** Calls back soon after anything changes in a set of folders, so that a view can follow them without `watch`. */
export class FolderFollower {
  readonly #callback: () => void;
  #watches: fs.FSWatcher[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(callback: () => void) {
    this.#callback = callback;
  }

  /** Replaces the set. The folders must be on local disks, since to watch one on a share may hang. */
  follow(folders: readonly string[]): void {
    const earlier = this.#watches;
    this.#watches = folders.flatMap((folder) => {
      try {
        const watch = fs.watch(fsPath(folder), { persistent: false }, () => this.#callSoon());
        return watch.on('error', () => undefined);
      } catch {
        // The user has no watch left, or the folder has just been removed. The next pass finds what changes there.
        return [];
      }
    });
    for (const watch of earlier) watch.close();
    // A folder may have changed after it was read and before it was watched.
    if (folders.length > 0) this.#callSoon();
  }

  #callSoon(): void {
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#callback();
    }, SETTLE_MS).unref();
  }
}
