// The requests that list folders.
import { LruCache } from '../../../base/lru-cache.ts';
import { andThen, type Awaitable } from '../../views/view.ts';
import { refuse } from '../errno.ts';
import { forEachListed } from '../paths.ts';
import { BRIEF_SECONDS, type Call, isOutdated } from './call.ts';
import { type Described, listingReply } from './listing-reply.ts';
import { Listing } from './listing.ts';
import { pathOf } from './nodes.ts';
import { Readers } from './readers.ts';
import { invalidation, newReply, openReply } from './replies.ts';
import type { Operation } from './requests.ts';

/** How many folders can be in the middle of being read without a handle, and not be listed again. */
const UNFINISHED_LISTINGS = 64;

type ReadFolder = Extract<Operation, { kind: 'readdir' }>;

/**
 * A reader that has a handle gets the folder as it was when it began. For an immutable view the kernel is told to open
 * folders by itself, with handle 0. It then keeps their listings, and a second walk asks for nothing.
 */
export class Folders {
  readonly #byHandle = new Map<number, Listing | undefined>();
  readonly #unfinished = new LruCache<number, Listing>(UNFINISHED_LISTINGS);
  readonly readers = new Readers();
  #lastHandle = 0;

  open(): Buffer {
    do this.#lastHandle = (this.#lastHandle % 2 ** 30) + 1;
    while (this.#byHandle.has(this.#lastHandle));
    this.#byHandle.set(this.#lastHandle, undefined);
    return openReply({ handle: this.#lastHandle });
  }

  release(handle: number): Buffer {
    this.#byHandle.delete(handle);
    return newReply();
  }

  read(call: Call, request: ReadFolder): Awaitable<Buffer> {
    const { handle, offset, size } = request;
    const listing = handle === 0 ? this.#sharedListing(call, offset) : this.#ownListing(call, handle, offset);
    const reply = andThen(listing, (names) => listingReply(call, names, offset, size, this.#described(call, request)));
    return andThen(reply, (bytes) => {
      if (handle === 0 && (!call.view.immutable || isOutdated(call))) expireListing(call);
      return bytes;
    });
  }

  #described(call: Call, { handle, withAttributes }: ReadFolder): Described {
    const isKept = handle === 0;
    const onlyFolders = (isKept || call.view.repeatsFiles) && !this.readers.wantsFiles(call, isKept);
    if (!withAttributes) return 'none';
    return onlyFolders ? 'folders' : 'all';
  }

  async #ownListing(call: Call, handle: number, offset: number): Promise<Listing> {
    if (!this.#byHandle.has(handle)) refuse('EBADF');
    const listing = (offset > 0 && this.#byHandle.get(handle)) || (await list(call));
    if (this.#byHandle.has(handle)) this.#byHandle.set(handle, listing);
    return listing;
  }

  #sharedListing(call: Call, offset: number): Awaitable<Listing> {
    const { view, node } = call;
    const kept = offset > 0 ? this.#unfinished.peek(node.id) : undefined;
    return andThen(kept?.view === view ? kept : list(call), (listing) => {
      if (listing.indexAt(offset) >= listing.length) this.#unfinished.delete(node.id);
      else this.#unfinished.set(node.id, listing);
      return listing;
    });
  }
}

function list({ mount, view, node }: Call): Awaitable<Listing> {
  const listing = new Listing(view);
  const listed = forEachListed(view, pathOf(node), mount.host.log, (shown, name) => listing.add(shown, name));
  return andThen(listed, () => listing);
}

/** The kernel keeps this listing, though it is not one that lasts: a reload came in between, or changed the kind of view. */
function expireListing({ mount, node }: Call): void {
  const expire = (): void =>
    void mount.connection.notify([invalidation(node.id, { contents: true })]).catch(() => undefined);
  setTimeout(expire, BRIEF_SECONDS * 1000).unref();
}
