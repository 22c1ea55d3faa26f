// What the worker and the kernel agree on, in the first request of a mount.
import fs from 'node:fs';
import type { View } from '../../views/view.ts';
import { refuse } from '../errno.ts';
import type { Agreement } from './replies.ts';
import type { Operation } from './requests.ts';

/** The protocol is 7.x. Linux 3.15 brought 7.23, whose layouts still hold, and 6.9 brought 7.40 with passthrough. */
const OLDEST_MINOR = 23;
const NEWEST_MINOR = 40;

const ASYNC_READ = 1 << 0;
const POSIX_LOCKS = 1 << 1;
const BIG_WRITES = 1 << 5;
const FLOCK_LOCKS = 1 << 10;
/** Drop a file's cached pages when its mtime changes. */
const AUTO_INVAL_DATA = 1 << 12;
const DO_READDIRPLUS = 1 << 13;
/** Ask for attributes with a listing only while the reader seems to use them. */
const READDIRPLUS_AUTO = 1 << 14;
/** Without this, a lookup that waits on a share would hold up all others in its folder. */
const PARALLEL_DIROPS = 1 << 18;
const MAX_PAGES = 1 << 22;
const NO_OPENDIR_SUPPORT = 1 << 24;
/** Without this, the kernel asks about a file's capabilities before every write. */
const HANDLE_KILLPRIV_V2 = 1 << 28;
/** There is a second word of flags. */
const INIT_EXT = 1 << 30;
/** In the second word. */
const PASSTHROUGH = 1 << 5;

const CAP_SYS_ADMIN = 1n << 21n;

const ALWAYS_WANTED =
  ASYNC_READ |
  POSIX_LOCKS |
  BIG_WRITES |
  FLOCK_LOCKS |
  AUTO_INVAL_DATA |
  DO_READDIRPLUS |
  PARALLEL_DIROPS |
  MAX_PAGES |
  HANDLE_KILLPRIV_V2 |
  INIT_EXT;

export interface Terms extends Agreement {
  passthrough: boolean;
  /** The kernel can open folders without asking. */
  opensFolders: boolean;
}

/** For some views it is the worker that decides which attributes go with a listing: see readers.ts. */
export function agree(
  offer: Extract<Operation, { kind: 'init' }>,
  { immutable, hasShortFolders }: Pick<View, 'immutable' | 'hasShortFolders'>,
): Terms {
  if (offer.major !== 7 || offer.minor < OLDEST_MINOR) refuse('EPROTO');
  const isOffered = (offer.flags & INIT_EXT) !== 0 && (offer.moreFlags & PASSTHROUGH) !== 0;
  const passthrough = isOffered && wantsPassthrough();
  return {
    minor: Math.min(offer.minor, NEWEST_MINOR),
    maxReadahead: offer.maxReadahead,
    flags: offer.flags & (ALWAYS_WANTED | (immutable || hasShortFolders ? 0 : READDIRPLUS_AUTO)),
    moreFlags: passthrough ? PASSTHROUGH : 0,
    maxStackDepth: passthrough ? 1 : 0,
    passthrough,
    opensFolders: (offer.flags & NO_OPENDIR_SUPPORT) !== 0,
  };
}

/** The kernel offers it to everybody, but then refuses each file unless the worker has CAP_SYS_ADMIN. */
function wantsPassthrough(): boolean {
  if (process.env.ALCOVE_PASSTHROUGH === 'off') return false;
  const capabilities = /^CapEff:\s*(\w+)/m.exec(fs.readFileSync('/proc/self/status', 'latin1'))?.[1] ?? '0';
  return (BigInt(`0x${capabilities}`) & CAP_SYS_ADMIN) !== 0n;
}
