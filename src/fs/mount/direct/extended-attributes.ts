// An original's `user.*` attributes, such as tags and ratings. The other kinds grant rights, and a worker that runs as
// root must not lend those to whoever uses its mount.
import type { LaneFile } from '../../native.ts';
import { getXattr, listXattrs, removeXattr, setXattr } from '../../xattrs.ts';
import { refuse } from '../errno.ts';
import { accessTo } from '../real-file.ts';
import type { Call } from './call.ts';
import { descriptorOf, laneFor } from './files.ts';
import { pathOf } from './nodes.ts';
import { bytesReply, countReply, newReply } from './replies.ts';

const isShown = (attribute: Buffer): boolean => attribute.toString('latin1', 0, 5) === 'user.';

export async function getAttribute(call: Call, attribute: Buffer, size: number): Promise<Buffer> {
  // With ENOTSUP, `ls -l` stops asking about each file's ACL and label.
  if (!isShown(attribute)) refuse('ENOTSUP');
  const value = await onOriginal(call, (file) => getXattr(file, attribute));
  return sizedReply(value ?? refuse('ENODATA'), size);
}

export async function listAttributes(call: Call, size: number): Promise<Buffer> {
  const names = await onOriginal(call, listXattrs).catch((error: NodeJS.ErrnoException) => {
    // Listing needs no right to read, so `ls` expects it to work on any file.
    if (error.code !== 'EACCES') throw error;
  });
  return sizedReply(Buffer.concat(names?.filter(isShown) ?? []), size);
}

export function setAttribute(call: Call, attribute: Buffer, value: Buffer, flags: number): Promise<Buffer> {
  return change(call, attribute, (file) => setXattr(file, attribute, value, flags));
}

export function removeAttribute(call: Call, attribute: Buffer): Promise<Buffer> {
  return change(call, attribute, (file) => removeXattr(file, attribute));
}

async function change(call: Call, attribute: Buffer, act: (file: LaneFile) => Promise<void>): Promise<Buffer> {
  if (!isShown(attribute)) refuse('ENOTSUP');
  return (await onOriginal(call, (file) => act(file).then(() => newReply()))) ?? refuse('ENOTSUP');
}

/** A caller that gives a size of 0 asks how much room it needs. */
function sizedReply(bytes: Buffer, size: number): Buffer {
  if (size === 0) return countReply(bytes.length);
  return bytes.length <= size ? bytesReply(bytes) : refuse('ERANGE');
}

/** Undefined if the node has no original. */
async function onOriginal<T>(
  { mount, view, node }: Call,
  work: (file: LaneFile) => Promise<T>,
): Promise<T | undefined> {
  if (node.type !== 'file') return undefined;
  const opened = node.files?.[0];
  const descriptor = opened && descriptorOf(opened);
  if (descriptor) return mount.files.using(opened, () => work(descriptor));

  const real = await view.openOriginal?.(pathOf(node));
  if (!real) return undefined;
  try {
    return await work({ fd: real.fd, lane: laneFor(real, 'attributes') });
  } finally {
    await accessTo(real, false).close?.();
  }
}
