import { LruCache } from '../../base/lru-cache.ts';
import type { ListedName, View } from '../views/view.ts';
import type { Addon } from './addon.ts';
import { shownName } from './names.ts';
import type { OpenFiles } from './open-files.ts';
import type { Wire } from './wire.ts';

const FIRST_WINDOW = 16;
const LAST_WINDOW = 128;
const MAX_FOLDERS = 32;
/** How many nested folders of a walk are remembered. */
const MAX_LISTINGS = 16;
const KEEP_MS = 3000;

interface RecentListing {
  /** The folder's path in the view, with a slash after it unless it is the root. */
  prefix: string;
  names: ListedName[];
  /** Where the next lookup should be. */
  next: number;
  /** The names before this one have been answered ahead. */
  ahead: number;
  window: number;
  /** The count of changes at the last lookup; undefined before the first. */
  changes?: number;
}

/**
 * `ls -l`, `du` and `rsync` look up a folder's names in the order of its listing. Once a program does so, the answers
 * are worked out ahead and handed to the patched addon. The first name of each batch is left out: its lookup comes
 * here, and asks for the next batch while the program is busy with this one.
 */
export class AttributePrefetch {
  readonly #addon: Addon;
  readonly #wire: Wire;
  readonly #files: OpenFiles;
  readonly #listings = new LruCache<string, RecentListing>(MAX_LISTINGS);
  readonly #expiry = setTimeout(() => this.#listings.clear(), KEEP_MS).unref();
  #changes = 0;
  #hasAnswers = false;

  constructor(addon: Addon, wire: Wire, files: OpenFiles) {
    this.#addon = addon;
    this.#wire = wire;
    this.#files = files;
  }

  /** Call once a listing has been sent. A walk such as `find` looks up the folders in it next, and nothing else. */
  async listed(view: View, folder: string, names: ListedName[]): Promise<void> {
    if (!this.#addon.alcove_foresee) return;
    const prefix = folder && `${folder}/`;
    this.#listings.delete(prefix);
    if (names.length >= 4) {
      this.#listings.set(prefix, { prefix, names, next: 0, ahead: 0, window: FIRST_WINDOW });
      this.#expiry.refresh();
    }
    const folders = names.filter(({ type }) => type === 'dir').slice(0, MAX_FOLDERS);
    if (folders.length > 0) await this.#answer(view, prefix, folders);
  }

  /** Call before anything that may change an answer is acknowledged. */
  forget(): void {
    this.#changes++;
    if (this.#hasAnswers) this.#addon.alcove_foresee!();
    this.#hasAnswers = false;
  }

  /** Call once a lookup has been answered. */
  async lookedUp(view: View, path: string): Promise<void> {
    const cut = path.lastIndexOf('/') + 1;
    const listing = this.#listings.peek(path.slice(0, cut));
    if (!listing) return;
    const { prefix, names, window } = listing;
    const name = path.slice(cut);
    let at = listing.next;
    const isAnswered = (): boolean =>
      at < listing.ahead || (names[at]?.type === 'dir' && at < listing.ahead + MAX_FOLDERS);
    while (names[at]?.name !== name && isAnswered()) at++;
    if (names[at]?.name !== name) return;
    // A program that opens each file makes the answers useless, and one lookup is no pattern.
    const isWorthIt = this.#changes === listing.changes;
    listing.next = at + 1;
    listing.ahead = Math.max(listing.ahead, at + 1);
    listing.changes = this.#changes;
    if (!isWorthIt || listing.ahead - at > window + 1) return;

    const batch = names.slice(listing.ahead + 1, listing.ahead + window);
    listing.ahead += window;
    listing.window = Math.min(window * 2, LAST_WINDOW);
    this.#expiry.refresh();
    await this.#answer(view, prefix, batch);
  }

  async #answer(view: View, prefix: string, batch: ListedName[]): Promise<void> {
    const changes = this.#changes;
    const folder = `/${prefix.split('/').map(shownName).join('/')}`;
    for (const { name } of batch) {
      const attributes = await view.stat(prefix + name);
      if (changes !== this.#changes) return;
      if (!attributes || this.#files.at(prefix + name)) continue;
      this.#addon.alcove_foresee!(folder + shownName(name), this.#wire.attributes(attributes));
      this.#hasAnswers = true;
    }
  }
}
