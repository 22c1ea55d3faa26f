// Turns a part of a listing into the reply to READDIR or READDIRPLUS.
import { childOf } from '../../../base/entry-path.ts';
import { andThen, type Awaitable } from '../../views/view.ts';
import { inodeNumber, UNKNOWN_INODE } from '../attributes.ts';
import { hasEscapes } from '../names.ts';
import { statQuietly } from '../open-name.ts';
import { nameInView } from '../paths.ts';
import { type Call, describe } from './call.ts';
import { DOTS, type Found, type Listing } from './listing.ts';
import { pathOf } from './nodes.ts';
import { ENTRY_BYTES, newReply, put32, put64, putEntry, REPLY_HEADER_BYTES } from './replies.ts';

/** A listing goes without the attributes that take longer than this, so a share that hangs does not hold it up. */
const ATTRIBUTES_WAIT_MS = 200;
const DIRENT_BYTES = 24;

/** Whose attributes go with the names. With `none` the reply has no room for any. */
export type Described = 'none' | 'folders' | 'all';

/** The names of a listing that one reply holds. */
interface Part {
  listing: Listing;
  start: number;
  end: number;
  bytes: number;
  described: Described;
}

/** The reply holds as many names from `offset` on as fit in `size` bytes. */
export function listingReply(
  call: Call,
  listing: Listing,
  offset: number,
  size: number,
  described: Described,
): Awaitable<Buffer> {
  const start = listing.indexAt(offset);
  const part: Part = { listing, start, end: start, bytes: 0, described };
  while (part.end < listing.length && part.bytes + bytesOf(part, part.end) <= size) {
    part.bytes += bytesOf(part, part.end++);
  }
  if (part.bytes === 0) return newReply();
  if (described === 'none') return encode(call, part, []);

  const { nodes } = call.mount;
  const { changes } = nodes;
  const known = listing.view === call.view ? listing.described(start, part.end) : undefined;
  // A name that was moved meanwhile must not get the node of another.
  return andThen(known ?? findAll(call, part), (found) => encode(call, part, nodes.changes === changes ? found : []));
}

function bytesOf({ listing, described }: Part, index: number): number {
  return (described === 'none' ? 0 : ENTRY_BYTES) + DIRENT_BYTES + ((listing.nameBytesAt(index) + 7) & ~7);
}

function encode(call: Call, part: Part, found: (Found | undefined)[]): Buffer {
  const { listing, start, end, described } = part;
  const folder = found.length > 0 ? pathOf(call.node) : '';
  const reply = newReply(part.bytes);
  const given: number[] = [];
  call.undo.push(() => given.forEach((id) => call.mount.nodes.forget(id, 1)));
  for (let index = start, at = REPLY_HEADER_BYTES; index < end; at += bytesOf(part, index++)) {
    const item = found[index - start];
    let ino: number;
    if (!item?.attributes) ino = knownInode(call, listing, index);
    else if (described === 'all' || item.attributes.type === 'dir')
      ino = putFound(call, reply, at, folder, item, given);
    else ino = inodeNumber(item.attributes, childOf(folder, item.name));
    const dirent = described === 'none' ? at : at + ENTRY_BYTES;
    put64(reply, dirent, ino);
    put64(reply, dirent + 8, listing.offsetAfter(index));
    put32(reply, dirent + 16, listing.nameBytesAt(index));
    put32(reply, dirent + 20, listing.typeAt(index));
    listing.copyName(index, reply, dirent + DIRENT_BYTES);
  }
  return reply;
}

/** Asks the view about a part of a listing. A name that fails or is slow gets no attributes, and is looked up later. */
async function findAll({ view, node }: Call, { listing, start, end }: Part): Promise<(Found | undefined)[]> {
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
    const item: Found = { shown, name, attributes: undefined };
    const answer = statQuietly(view, childOf(folder, name));
    if (answer instanceof Promise) pending.push(answer.then((attributes) => (item.attributes = attributes)));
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

/** Puts a name's entry in a listing, where that is possible, and gives its inode number. */
function putFound(
  call: Call,
  reply: Buffer,
  at: number,
  folder: string,
  { shown, name, attributes }: Found,
  given: number[],
): number {
  if (!attributes) return UNKNOWN_INODE;
  const path = childOf(folder, name);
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
  given.push(node.id);
  return node.ino;
}

/** For a name that goes without its attributes. */
function knownInode({ node }: Call, listing: Listing, index: number): number {
  const known = index < DOTS ? [node, node.parent][index] : node.children?.get(listing.nameAt(index));
  return known?.ino || UNKNOWN_INODE;
}
