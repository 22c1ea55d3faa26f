// A mount shows only an owner, a group and a mode, so an ACL has to be reduced to those.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { fsPath, toBytes } from '../../base/bytes.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { patchedAddon } from '../mount/addon.ts';
import { findProgram } from '../programs.ts';
import type { Access } from './access.ts';

/** The tags of `system.posix_acl_access`, in which a version of 4 bytes is followed by entries of 8. */
const NAMED_USER = 2;
const OWN_GROUP = 4;
const NAMED_GROUP = 8;

const O_PATH = 0o10000000;
const REMEMBERED = 20_000;

/** Modes by stamp, which changes with the ACL. */
const known = new LruCache<string, number>(REMEMBERED);
let addon: ReturnType<typeof patchedAddon> | null = null;

/** The owner, group and mode that let in nobody whom the ACL of `path` keeps out. The user who mounted keeps access. */
export async function withAcl(
  plain: Access,
  path: string,
  stamp: string | undefined,
  mounter: number,
): Promise<Access> {
  if ((plain.mode & 0o077) === 0) return plain;
  const mode = (stamp === undefined ? undefined : known.peek(stamp)) ?? (await safeMode(path, plain.mode));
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
async function safeMode(path: string, mode: number): Promise<number | undefined> {
  if (addon === null) addon = patchedAddon();
  if (addon) {
    const acl = await addon.alcove_read_acl!(toBytes(`${path}\0`));
    return acl && narrowedBy(acl, mode);
  }
  const listed = await longListing(path).catch(() => '');
  if (listed === '') return undefined;
  return listed[10] === '+' ? mode & 0o700 : mode;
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
