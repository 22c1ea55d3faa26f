import type { MediaChange } from '../../indexers/media/follow-changes.ts';
import { isMediaName } from '../../indexers/media/kinds.ts';
import { childPath } from '../../store/changes/change-tree.ts';

/** With more paths than this, checking every file is as quick, and needs no list. */
const MOST_PATHS = 20_000;

/** The media files of a live database whose tags must be read again, or forgotten. */
export class MediaQueue {
  #wantsAll = true;
  readonly #changed = new Set<string>();
  readonly #removed = new Set<string>();

  addAll(): void {
    this.#wantsAll = true;
    this.#changed.clear();
    this.#removed.clear();
  }

  addFiles(folder: string, names: string[]): void {
    if (this.#wantsAll) return;
    for (const name of names) if (isMediaName(name)) this.#add(this.#changed, childPath(folder, name));
  }

  addRemoval(path: string, wasFile: boolean): void {
    if (!wasFile || isMediaName(path)) this.#add(this.#removed, path);
  }

  /** Empties the queue. Undefined if it was empty. */
  take(): MediaChange | 'all' | undefined {
    const change = { changed: [...this.#changed], removed: [...this.#removed] };
    const wantsAll = this.#wantsAll;
    this.#wantsAll = false;
    this.#changed.clear();
    this.#removed.clear();
    if (wantsAll) return 'all';
    return change.changed.length + change.removed.length > 0 ? change : undefined;
  }

  #add(paths: Set<string>, path: string): void {
    if (!this.#wantsAll) paths.add(path);
    if (paths.size > MOST_PATHS) this.addAll();
  }
}
