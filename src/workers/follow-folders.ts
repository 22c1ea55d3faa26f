import { watchFolders } from '../base/watch-folders.ts';

/** A program that saves a file makes several changes in a row. */
const SETTLE_MS = 150;

/** Calls back soon after anything changes in a set of folders, so that a view can follow them without `watch`. */
export class FolderFollower {
  readonly #callback: () => void;
  #unwatch: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(callback: () => void) {
    this.#callback = callback;
  }

  /** Replaces the set. The folders must be on local disks, since to watch one on a share may hang. */
  follow(folders: readonly string[]): void {
    const unwatchEarlier = this.#unwatch;
    this.#unwatch = watchFolders(folders, () => this.#callSoon());
    unwatchEarlier?.();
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
