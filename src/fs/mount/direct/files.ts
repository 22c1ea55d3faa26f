// The requests that open, use and close files. The addon reads and writes the real ones.
import { type BigIntStats, constants } from 'node:fs';
import { changeStamp, clockTickOf, isUnchanged } from '../../../base/change-stamp.ts';
import { causeOf, codeOf } from '../../../base/error.ts';
import { callNumbers, callOnThread, type LaneFile, laneOf } from '../../native.ts';
import type { Attributes, RealFile, VirtualFile } from '../../views/view.ts';
import { existing, methodOf, refuse } from '../errno.ts';
import { examine } from '../open-name.ts';
import { accessTo, type FileAccess, identityOf, PASSED_FLAGS, statOf } from '../real-file.ts';
import { type Call, handOver } from './call.ts';
import { placeIn, supersede } from './names.ts';
import { type Node, pathOf } from './nodes.ts';
import type { OpenFile } from './open-files.ts';
import {
  countReply,
  createReply,
  entryReply,
  newReply,
  type Opening,
  openReply,
  REPLY_HEADER_BYTES,
} from './replies.ts';

const { O_RDONLY, O_RDWR } = constants;
const ACCESS_MODE = 3;

/** A file that the view has opened, and that the kernel does not have yet. */
interface Opened {
  contents: FileAccess;
  accessMode: number;
  real?: RealFile;
  stats?: BigIntStats;
  identity?: string;
}

export async function open(call: Call, flags: number): Promise<Buffer> {
  const { view, node } = call;
  const path = pathOf(node);
  const rival = node.files?.[0];
  if (rival && !rival.real && !(await examine(view, path, rival)).named) refuseAsStale(call);

  let file: RealFile | VirtualFile;
  try {
    file = await view.open(path, flags & PASSED_FLAGS);
  } catch (error) {
    // The kernel may remember a name that has gone, and the caller may want to create it.
    if (codeOf(error) === 'ENOENT' && !(await view.stat(path))) refuse('ESTALE');
    // Or the name is a link now, as after a file was saved over one, and the kernel must follow that.
    if (codeOf(error) === 'EPERM' && (await view.stat(path))?.type === 'link') refuse('ESTALE');
    throw error;
  }
  return takeOver(file, flags & ACCESS_MODE, async (opened) => {
    const shown = currentAttributes(node, opened) ?? (await renewAttributes(call, path));
    if (node.files && node.files[0]?.identity !== opened.identity) refuseAsStale(call);
    return openReply(register(call, node, opened, shown));
  });
}

export async function create(call: Call, shownName: string, mode: number): Promise<Buffer> {
  const { view, node: folder } = call;
  const { nodes } = call.mount;
  const { name, path } = await placeIn(view, folder, shownName);
  const file = await methodOf(view, 'create')(path, mode, call.caller);
  return takeOver(file, O_RDWR, async (opened) => {
    const attributes = await existing(view, path);
    nodes.remove(folder, shownName);
    const node = nodes.child(folder, shownName, name, 'file');
    const entry = handOver(call, node, path, attributes);
    const entryPart = entryReply(entry);
    return createReply(entryPart, register(call, node, opened, attributes));
  });
}

/** Closes the file if `reply` fails. So `reply` must not fail once it has registered the file. */
async function takeOver(
  file: RealFile | VirtualFile,
  accessMode: number,
  reply: (opened: Opened) => Promise<Buffer>,
): Promise<Buffer> {
  const real = 'fd' in file ? file : undefined;
  const contents = real ? accessTo(real, accessMode !== O_RDONLY) : (file as VirtualFile);
  try {
    const stats = real && (real.statsAtOpen ?? (await statOf(real)));
    return await reply({ contents, accessMode, real, stats, identity: stats && identityOf(stats) });
  } catch (error) {
    await contents.close?.();
    throw error;
  }
}

/** Another file is open on the node. This makes the kernel look the name up afresh, and try once more. */
function refuseAsStale(call: Call): never {
  supersede(call, call.node);
  refuse('ESTALE');
}

/** What the kernel was told of a node, if that is still true of the file that has been opened. */
function currentAttributes({ attributes: told }: Node, { stats, identity }: Opened): Attributes | undefined {
  const isCurrent =
    stats !== undefined &&
    told !== undefined &&
    told.identity === identity &&
    told.size === Number(stats.size) &&
    told.mtime === stats.mtimeNs &&
    told.ctime === stats.ctimeNs;
  return isCurrent ? told : undefined;
}

/** The kernel must drop attributes that are out of date, since an old size would cut reads short. */
async function renewAttributes(call: Call, path: string): Promise<Attributes> {
  const { node, view, mount } = call;
  const told = node.attributes;
  const attributes = await existing(view, path);
  mount.connection.invalidateAttributes(node.id);
  node.attributes = view.immutable ? undefined : attributes;
  // The kernel let the caller in by the owner and the mode that it knew, so it must check again.
  const hasOtherAccess =
    told && (told.mode !== attributes.mode || told.uid !== attributes.uid || told.gid !== attributes.gid);
  if (hasOtherAccess || attributes.type !== 'file') refuse('ESTALE');
  return attributes;
}

function register(
  call: Call,
  node: Node,
  { contents, accessMode, real, stats, identity }: Opened,
  shown: Attributes,
): Opening {
  const { files, host } = call.mount;
  const lane = real && laneFor(real, String(stats?.dev));
  const file = files.add(node, { contents, real, shown, identity }, accessMode, lane);
  call.undo.push(() => void files.close(file).catch((error: unknown) => host.log(`close: ${causeOf(error)}`)));

  const { handle, backingId } = file;
  const stamp = stats && backingId === undefined ? changeStamp(stats, clockTickOf(stats)) : undefined;
  const keepsCache = isUnchanged(node.cachedStamp, stamp);
  node.cachedStamp = stamp;
  return { handle, lane, hasPlainClose: real && !real.onFlush, keepsCache, backingId };
}

/** `device` tells local disks apart. */
export function laneFor({ share }: RealFile, device: string): number {
  return laneOf(share ?? device, { local: share === undefined });
}

/** Undefined for a file that the view makes up. */
export function descriptorOf({ real, lane }: OpenFile): LaneFile | undefined {
  return real && lane !== undefined ? { fd: real.fd, lane } : undefined;
}

export async function read({ mount }: Call, handle: number, offset: number, size: number): Promise<Buffer> {
  const { contents } = mount.files.get(handle);
  const reply = newReply(size);
  const count = await (contents.read ? contents.read(reply.subarray(REPLY_HEADER_BYTES), offset) : refuse('EACCES'));
  return reply.subarray(0, REPLY_HEADER_BYTES + checkedCount(count, size));
}

export async function write({ mount }: Call, handle: number, offset: number, data: Buffer): Promise<Buffer> {
  const { contents } = mount.files.get(handle);
  return countReply(checkedCount(await (contents.write ? contents.write(data, offset) : refuse()), data.length));
}

function checkedCount(count: number, most: number): number {
  if (Number.isInteger(count) && count >= 0 && count <= most) return count;
  throw new Error(`the view gave ${count} as a count of bytes`);
}

/** A process has closed one of its descriptors, and with that loses its POSIX locks on the file. */
export async function flush({ mount }: Call, handle: number, owner: bigint): Promise<Buffer> {
  const file = mount.files.get(handle);
  try {
    await file.contents.flush?.();
  } finally {
    await mount.locks.releaseOwner(file, owner);
  }
  return newReply();
}

export async function sync({ mount }: Call, handle: number, dataOnly: boolean): Promise<Buffer> {
  const file = mount.files.get(handle);
  const descriptor = descriptorOf(file);
  if (descriptor) await callOnThread('sync', descriptor, { numbers: callNumbers(Number(dataOnly)) });
  await file.contents.flush?.();
  return newReply();
}

export async function allocate(
  call: Call,
  handle: number,
  mode: number,
  offset: bigint,
  length: bigint,
): Promise<Buffer> {
  const descriptor = descriptorOf(call.mount.files.get(handle)) ?? refuse('ENOTSUP');
  await callOnThread('allocate', descriptor, { numbers: callNumbers(mode, offset, length) });
  return newReply();
}

export async function release({ mount }: Call, handle: number): Promise<Buffer> {
  const file = mount.files.get(handle);
  await mount.files.close(file, () => mount.locks.releaseFile(file));
  return newReply();
}
