// A mount shows only an owner, a group and a mode, so an ACL has to be reduced to those.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { cText } from '../../base/addon.ts';
import { fsPath } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { callOnThread, laneOf, nativeAddon } from '../native.ts';
import { findProgram } from '../programs.ts';
import { getXattr, listXattrs, removeXattr, setXattr } from '../xattrs.ts';
import type { Access } from './access.ts';

/** The tags of `system.posix_acl_access`, in which a version of 4 bytes is followed by entries of 8. */
const NAMED_USER = 2;
const OWN_GROUP = 4;
const NAMED_GROUP = 8;

const O_PATH = 0o10000000;
const ACL_NAME = cText('system.posix_acl_access');
/** Privileges were given to a program's old contents. Writing to the file would drop them too. */
const CAPABILITIES_NAME = cText('security.capability');
const XATTR_CREATE = 1;
/** Room for a thousand entries. */
const MAX_ACL_BYTES = 8192;
const REMEMBERED = 20_000;

/** Modes by stamp, which changes with the ACL. */
const known = new LruCache<string, number>(REMEMBERED);

/** The owner, group and mode that let in nobody whom the ACL of `path` keeps out. The user who mounted keeps access. */
export async function withAcl(
  plain: Access,
  path: string,
  stamp: string | undefined,
  mounter: number,
): Promise<Access> {
  if ((plain.mode & 0o077) === 0) return plain;
  const mode = (stamp === undefined ? undefined : known.peek(stamp)) ?? (await safeMode(path, plain.mode, stamp));
  if (stamp !== undefined && mode !== undefined) known.set(stamp, mode);
  if (mode === plain.mode) return plain;
  return { mode: mode ?? plain.mode & 0o700, uid: mounter === 0 ? plain.uid : mounter, gid: plain.gid };
}

/** Anybody may be a named user, or in a named group, so the group and the others get only what those would too. */
function narrowedBy(acl: Buffer, mode: number): number {
  // With an ACL, the mode's group bits are its mask.
  const mask = (mode >> 3) & 7;
  let group = mask;
  let others = mode & 7;
  for (let at = 4; at + 8 <= acl.length; at += 8) {
    const tag = acl.readUInt16LE(at);
    const allowed = acl.readUInt16LE(at + 2) & mask;
    if (tag === NAMED_USER || tag === OWN_GROUP) group &= allowed;
    if (tag === NAMED_USER || tag === NAMED_GROUP) others &= allowed;
  }
  return (mode & 0o700) | (group << 3) | others;
}

/** Undefined if the ACL can't be read. */
async function safeMode(path: string, mode: number, stamp: string | undefined): Promise<number | undefined> {
  if (nativeAddon()) {
    // A stamp starts with the device. Each device has its own lane, so that a share that hangs holds up no other disk.
    const acl = await readAcl(path, laneOf(`acl ${stamp?.split(',', 1)[0]}`, { local: false }));
    return acl && narrowedBy(acl, mode);
  }
  const listed = await longListing(path).catch(() => '');
  if (listed === '') return undefined;
  return listed[10] === '+' ? mode & 0o700 : mode;
}

/** Empty if the file has no ACL, and undefined if it can't be read. */
async function readAcl(path: string, lane: number): Promise<Buffer | undefined> {
  const data = Buffer.allocUnsafe(MAX_ACL_BYTES);
  try {
    return data.subarray(0, await callOnThread('readAcl', { fd: -1, lane }, { name: cText(path), data }));
  } catch (error) {
    return isAbsent(error) ? Buffer.alloc(0) : undefined;
  }
}

function isAbsent(error: unknown): boolean {
  return codeOf(error) === 'ENODATA' || codeOf(error) === 'ENOTSUP';
}

/**
 * For a file that is about to replace another: gives it the other's ACL, and each extended attribute that it lacks.
 * It throws only if the ACL can't be kept. Without the addon it does nothing.
 */
export async function copyExtendedAttributes(fromFd: number, toFd: number): Promise<void> {
  if (!nativeAddon()) return;
  const lane = laneOf(`copy ${fromFd}`, { local: false });
  const [from, to] = [
    { fd: fromFd, lane },
    { fd: toFd, lane },
  ];
  const unlessAbsent = (error: unknown): undefined => {
    if (!isAbsent(error)) throw error;
  };
  const names = (await listXattrs(from).catch(unlessAbsent)) ?? [];
  for (const name of names.filter((other) => !other.equals(ACL_NAME) && !other.equals(CAPABILITIES_NAME))) {
    const copy = async (): Promise<void> => setXattr(to, name, await getXattr(from, name), XATTR_CREATE);
    // The file has its own value, or its disk or this user can't set one.
    await copy().catch(() => undefined);
  }
  const acl = await getXattr(from, ACL_NAME).catch(unlessAbsent);
  if (acl) await setXattr(to, ACL_NAME, acl);
  else await removeXattr(to, ACL_NAME).catch(unlessAbsent);
}

/** `ls` marks an ACL with a plus. It is given a descriptor, since an argument can't carry every name. */
async function longListing(path: string): Promise<string> {
  const file = await fs.promises.open(fsPath(path), O_PATH | fs.constants.O_NOFOLLOW);
  try {
    const ls = spawn(findProgram('ls') ?? 'ls', ['-dLn', '/proc/self/fd/0'], { stdio: [file.fd, 'pipe', 'ignore'] });
    const [line] = await Promise.all([text(ls.stdout!), once(ls, 'close')]);
    return line;
  } finally {
    await file.close();
  }
}
