// Locks that are taken in the mount are taken on the original, so they hold against programs that use it directly.
//
// The worker locks for many owners. Locks that belong to a process would all be one owner's, so it uses the kind that
// belongs to an open file, and gives each owner an open file of its own.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { checked } from '../../../base/addon.ts';
import { codeOf } from '../../../base/error.ts';
import { callNumbers, callOnThread, type LaneFile, laneOf, type Native } from '../../native.ts';
import { onShare } from '../../originals/share-queue.ts';
import { refuse } from '../errno.ts';
import type { Call } from './call.ts';
import type { OpenFile } from './open-files.ts';
import { lockReply, newReply } from './replies.ts';
import type { LockRequest } from './requests.ts';

const openFile = promisify(fs.open);
const closeFile = promisify(fs.close);
const { O_RDWR, O_NONBLOCK } = fs.constants;

const F_UNLCK = 2;
/** LOCK_SH, LOCK_EX and LOCK_UN, by the type of a POSIX lock. */
const FLOCK_OPERATIONS = [1, 2, 8];
const END_OF_FILE = 2n ** 63n - 1n;
const FIRST_RETRY_MS = 2;
const LAST_RETRY_MS = 100;

/** The open file that holds one owner's locks. */
interface Holder extends LaneFile {
  /** The file in the mount through which the owner first locked. Closing that one ends its locks. */
  file: OpenFile;
  isFlock: boolean;
  /** It is `file`'s own descriptor, and not ours to close. */
  isBorrowed: boolean;
}

interface LockedFile {
  holders: Map<string, Holder>;
  /** A file that the view makes up has no original, so its locks are taken on an empty file in memory. */
  standIn?: number;
  /** Changes run one at a time, so that none uses a descriptor that another is closing. */
  lastChange: Promise<unknown>;
  changesUnderWay: number;
}

export class Locks {
  readonly #native: Native;
  readonly #readOnly: boolean;
  readonly #files = new Map<string | number, LockedFile>();

  constructor(native: Native, readOnly: boolean) {
    this.#native = native;
    this.#readOnly = readOnly;
  }

  /** A caller that waits is served by trying again, since a thread that waited for a lock could not be interrupted. */
  async set(call: Call, request: LockRequest, waits: boolean): Promise<Buffer> {
    const file = call.mount.files.get(request.handle);
    for (let pause = FIRST_RETRY_MS; ; pause = Math.min(pause * 2, LAST_RETRY_MS)) {
      if (await this.#inTurn(file, (locked) => this.#trySet(locked, file, request))) return newReply();
      if (!waits) refuse('EAGAIN');
      await sleep(pause);
      if (call.interrupted) refuse('EINTR');
    }
  }

  test(call: Call, request: LockRequest): Promise<Buffer> {
    const file = call.mount.files.get(request.handle);
    return this.#inTurn(file, async (locked) => {
      const numbers = rangeOf(request);
      await callOnThread('getLock', await this.#holder(locked, file, request), { numbers });
      const [type = 0n, start = 0n, length = 0n, pid = 0n] = numbers;
      // A lock that was taken through a mount has no process, which shows as -1.
      return lockReply(
        Number(type),
        start,
        length === 0n ? END_OF_FILE : start + length - 1n,
        Math.max(Number(pid), 0),
      );
    });
  }

  releaseOwner(file: OpenFile, owner: bigint): Promise<void> | undefined {
    return this.#release(file, (key) => key === String(owner));
  }

  releaseFile(file: OpenFile): Promise<void> | undefined {
    return this.#release(file, (_key, holder) => holder.file === file);
  }

  #release(file: OpenFile, isReleased: (key: string, holder: Holder) => boolean): Promise<void> | undefined {
    if (!this.#files.has(keyOf(file))) return undefined;
    return this.#inTurn(file, async ({ holders }) => {
      for (const [key, holder] of holders) {
        if (!isReleased(key, holder)) continue;
        holders.delete(key);
        // Closing would not do for a borrowed descriptor: with passthrough, the kernel keeps that file open.
        if (!holder.isBorrowed) await onShare(holder.file.real?.share, () => closeFile(holder.fd));
        else await apply(holder, { type: F_UNLCK, start: 0n, end: END_OF_FILE });
      }
    });
  }

  async #trySet(locked: LockedFile, file: OpenFile, request: LockRequest): Promise<boolean> {
    if (request.type === F_UNLCK && !locked.holders.has(ownerOf(request))) return true;
    try {
      await apply(await this.#holder(locked, file, request), request);
      return true;
    } catch (error) {
      if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EACCES') return false;
      throw codeOf(error) === 'EBADF' ? refuse('ENOLCK') : error;
    }
  }

  async #holder(locked: LockedFile, file: OpenFile, request: LockRequest): Promise<Holder> {
    const known = locked.holders.get(ownerOf(request));
    if (known) return known;
    const { real, accessMode } = file;
    const { isFlock } = request;
    const isTaken = [...locked.holders.values()].some(
      (other) => other.isBorrowed && other.file === file && other.isFlock === isFlock,
    );
    // An owner may go on to lock for writing through another descriptor. On a Windows share, though, a lock that another
    // open file holds would keep this one from reading and writing.
    const isBorrowed = real !== undefined && !isTaken && (isFlock || accessMode === O_RDWR || real.share !== undefined);
    const fd = isBorrowed ? real.fd : await this.#openAgain(locked, file);
    const holder = { fd, lane: file.lane ?? laneOf('memory', { local: true }), file, isFlock, isBorrowed };
    locked.holders.set(ownerOf(request), holder);
    return holder;
  }

  async #openAgain(locked: LockedFile, { real, accessMode }: OpenFile): Promise<number> {
    const fd = real?.fd ?? (locked.standIn ??= checked(this.#native.memoryFile(), 'memfd_create'));
    const open = (mode: number): Promise<number> =>
      onShare(real?.share, () => openFile(`/proc/self/fd/${fd}`, mode | O_NONBLOCK));
    return open(this.#readOnly ? accessMode : O_RDWR)
      .catch(() => open(accessMode))
      .catch(() => refuse('ENOLCK'));
  }

  async #inTurn<T>(file: OpenFile, change: (locked: LockedFile) => Promise<T>): Promise<T> {
    const key = keyOf(file);
    const locked: LockedFile = this.#files.get(key) ?? {
      holders: new Map(),
      lastChange: Promise.resolve(),
      changesUnderWay: 0,
    };
    this.#files.set(key, locked);
    locked.changesUnderWay++;
    const result = locked.lastChange.then(() => change(locked));
    locked.lastChange = result.catch(() => undefined);
    try {
      return await result;
    } finally {
      if (--locked.changesUnderWay === 0 && locked.holders.size === 0) {
        this.#files.delete(key);
        if (locked.standIn !== undefined) fs.closeSync(locked.standIn);
      }
    }
  }
}

/** Two names of one original share their locks. */
function keyOf({ identity, node }: OpenFile): string | number {
  return identity ?? node.id;
}

/** A `flock` belongs to the open file, and a POSIX lock to the process. */
function ownerOf({ isFlock, handle, owner }: LockRequest): string {
  return isFlock ? `flock ${handle}` : String(owner);
}

type Range = Pick<LockRequest, 'type' | 'start' | 'end'>;

function rangeOf({ type, start, end }: Range): BigInt64Array {
  return callNumbers(type, start, end === END_OF_FILE ? 0n : end - start + 1n);
}

async function apply(holder: Holder, range: Range): Promise<void> {
  if (!holder.isFlock) await callOnThread('setLock', holder, { numbers: rangeOf(range) });
  else await callOnThread('flock', holder, { numbers: callNumbers(FLOCK_OPERATIONS[range.type] ?? refuse('EINVAL')) });
}
