// The requests that list folders.
import { childOf } from '../../../base/entry-path.ts';
import { LruCache } from '../../../base/lru-cache.ts';
import type { Attributes, Awaitable, View } from '../../views/view.ts';
import { inodeNumber, UNKNOWN_INODE } from '../attributes.ts';
import { refuse } from '../errno.ts';
import { hasEscapes } from '../names.ts';
import { forEachListed, nameInView } from '../paths.ts';
import { BRIEF_SECONDS, type Call, describe, isOutdated } from './call.ts';
import { Listing } from './listing.ts';
import { type Node, pathOf } from './nodes.ts';
import { Readers } from './readers.ts';
import {
  ENTRY_BYTES,
  invalidation,
  newReply,
  openReply,
  put32,
  put64,
  putEntry,
  REPLY_HEADER_BYTES,
} from './replies.ts';
import type { Operation } from './requests.ts';

/** How many folders can be in the middle of being read without a handle, and not be listed again. */
const UNFINISHED_LISTINGS = 64;
/** A listing goes without the attributes that take longer than this, so a share that hangs does not hold it up. */
const ATTRIBUTES_WAIT_MS = 200;
const DIRENT_BYTES = 24;
/** `.` and `..` come first. */
const DOTS = 2;

/** A name of a listing, with what the view says of it. */
interface Found {
  shown: string;
  name: string;
  path: string;
  attributes?: Attributes;
}

/**
 * A reader that has a handle gets the folder as it was when it began. For an immutable view the kernel is told to open
 * folders by itself, with handle 0. It then keeps their listings, and a second walk asks for nothing.
 */
export class Folders {
  readonly #byHandle = new Map<number, Listing | undefined>();
  readonly #unfinished = new LruCache<number, { view: View; listing: Listing }>(UNFINISHED_LISTINGS);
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

  async read(
    call: Call,
    { handle, offset, size, withAttributes }: Extract<Operation, { kind: 'readdir' }>,
  ): Promise<Buffer> {
    const listing =
      handle === 0 ? await this.#sharedListing(call, offset) : await this.#ownListing(call, handle, offset);
    const bytesOf = (index: number): number =>
      (withAttributes ? ENTRY_BYTES : 0) + DIRENT_BYTES + ((listing.nameBytesAt(index) + 7) & ~7);
    let end = offset;
    let total = 0;
    while (end < listing.length && total + bytesOf(end) <= size) total += bytesOf(end++);

    const changes = call.mount.nodes.changes;
    const isKept = handle === 0;
    const onlyFolders = (isKept || call.view.repeatsFiles) && !this.readers.wantsFiles(call, isKept);
    const found = withAttributes ? await findAll(call, listing, offset, end) : [];
    // A name that was moved meanwhile must not get the node of another.
    if (call.mount.nodes.changes !== changes) found.length = 0;

    const reply = newReply(total);
    const given: Node[] = [];
    call.undo.push(() => given.forEach(({ id }) => call.mount.nodes.forget(id, 1)));
    for (let index = offset, at = REPLY_HEADER_BYTES; index < end; at += bytesOf(index++)) {
      const item = found[index - offset];
      let ino: number;
      if (!item?.attributes) ino = knownInode(call, listing, index);
      else if (onlyFolders && item.attributes.type !== 'dir') ino = inodeNumber(item.attributes, item.path);
      else ino = putFound(call, reply, at, item, given);
      const dirent = withAttributes ? at + ENTRY_BYTES : at;
      put64(reply, dirent, ino);
      put64(reply, dirent + 8, index + 1);
      put32(reply, dirent + 16, listing.nameBytesAt(index));
      put32(reply, dirent + 20, listing.typeAt(index));
      listing.copyName(index, reply, dirent + DIRENT_BYTES);
    }
    if (handle === 0 && (!call.view.immutable || isOutdated(call))) expireListing(call);
    return reply;
  }

  async #ownListing(call: Call, handle: number, offset: number): Promise<Listing> {
    if (!this.#byHandle.has(handle)) refuse('EBADF');
    const listing = (offset > 0 && this.#byHandle.get(handle)) || (await list(call));
    if (this.#byHandle.has(handle)) this.#byHandle.set(handle, listing);
    return listing;
  }

  async #sharedListing(call: Call, offset: number): Promise<Listing> {
    const { view, node } = call;
    const kept = offset > 0 ? this.#unfinished.get(node.id) : undefined;
    const listing = kept?.view === view ? kept.listing : await list(call);
    if (offset >= listing.length) this.#unfinished.delete(node.id);
    else if (listing !== kept?.listing) this.#unfinished.set(node.id, { view, listing });
    return listing;
  }
}

async function list({ mount, view, node }: Call): Promise<Listing> {
  const listing = new Listing();
  listing.add('.', 'dir');
  listing.add('..', 'dir');
  await forEachListed(view, pathOf(node), mount.host.log, (shown, { type }) => listing.add(shown, type));
  return listing;
}

/** The kernel keeps this listing, though it is not one that lasts: a reload came in between, or changed the kind of view. */
function expireListing({ mount, node }: Call): void {
  const expire = (): void =>
    void mount.connection.notify([invalidation(node.id, { contents: true })]).catch(() => undefined);
  setTimeout(expire, BRIEF_SECONDS * 1000).unref();
}

/** Asks the view about a part of a listing. A name that fails or is slow gets no attributes, and is looked up later. */
async function findAll(
  { view, node }: Call,
  listing: Listing,
  start: number,
  end: number,
): Promise<(Found | undefined)[]> {
  const folder = pathOf(node);
  const found: (Found | undefined)[] = [];
  const pending: Promise<unknown>[] = [];
  for (let index = start; index < end; index++) {
    if (index < DOTS) {
      found.push(undefined);
      continue;
    }
    const shown = listing.nameAt(index);
    const name = hasEscapes(shown) ? await nameInView(view, folder, shown).catch(() => shown) : shown;
    const item: Found = { shown, name, path: childOf(folder, name) };
    const answer = statQuietly(view, item.path);
    if (answer instanceof Promise)
      pending.push(
        answer.then(
          (attributes) => (item.attributes = attributes),
          () => undefined,
        ),
      );
    else item.attributes = answer;
    found.push(item);
  }
  if (pending.length === 0) return found;
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, ATTRIBUTES_WAIT_MS);
    void Promise.all(pending).then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
  return found;
}

function statQuietly(view: View, path: string): Awaitable<Attributes | undefined> {
  try {
    return view.stat(path);
  } catch {
    return undefined;
  }
}

/** Puts a name's entry in a listing, where that is possible, and gives its inode number. */
function putFound(
  call: Call,
  reply: Buffer,
  at: number,
  { shown, name, path, attributes }: Found,
  given: Node[],
): number {
  if (!attributes) return UNKNOWN_INODE;
  // Whether the name still means the file that is open under it is for a lookup to find out.
  if (call.node.children?.get(shown)?.files) return inodeNumber(attributes, path);
  const node = call.mount.nodes.child(call.node, shown, name, attributes.type);
  try {
    putEntry(reply, at, describe(call, node, path, attributes));
  } catch {
    // The view gave nonsense, which a lookup will report. That must not spoil the listing.
    reply.fill(0, at, at + ENTRY_BYTES);
    call.mount.nodes.forget(node.id, 0);
    return UNKNOWN_INODE;
  }
  node.lookups++;
  given.push(node);
  return node.ino;
}

/** For a name that goes without its attributes. */
function knownInode({ node }: Call, listing: Listing, index: number): number {
  const known = index < DOTS ? [node, node.parent][index] : node.children?.get(listing.nameAt(index));
  return known?.ino || UNKNOWN_INODE;
}
