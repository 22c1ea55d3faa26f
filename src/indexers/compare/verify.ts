import fs from 'node:fs';
import { join, relative } from 'node:path';
import { fsPath, isWithin, realPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { OnProgress } from '../../base/progress.ts';
import { splitTime } from '../../base/quantities.ts';
import { entriesOf, type OpenTree } from '../../reports/browse/tree.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { unseenAround } from '../../store/catalog/marks.ts';
import type { ScanRecord } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { bareMountPoints } from '../catalog/absent-mounts.ts';
import { isClockShift } from '../catalog/compare-entries.ts';
import { identityOf, isSameDisk } from '../disks/identity.ts';
import { bindingAt, isSameBinding } from '../disks/locate.ts';
import { algorithmOf, hashFile } from '../hash/hash-file.ts';
import { isSkipped } from '../walk/mount-guard.ts';
import { withShortPath } from '../walk/short-path.ts';
import { OtherSpellings } from './other-spelling.ts';
import { isDoubted } from './verification.ts';
import type { Bookmark } from './verify-bookmark.ts';

const BILLION = 1_000_000_000n;

/** File systems that may store local times, which shift when the time zone or daylight saving changes. */
const KEEPS_LOCAL_TIME = /^(vfat|msdos|exfat|fuseblk)$/;

/** `rotted` means other contents with the same size and time, which no ordinary write leaves behind. */
export type FileState = 'ok' | 'rotted' | 'edited' | 'missing' | 'unreadable';

export interface FileCheck {
  path: string;
  state: FileState;
  by: Basis;
  cause?: string;
}

type Verdict = Pick<FileCheck, 'state' | 'cause'> & Pick<Entry, 'rottedHash'>;

/** The `cause` of a file without a hash that is taken for `ok`, although its time is not the recorded one. */
export const SHIFTED = 'its time is off as by a change of time zone';

/**
 * Checks each of a catalog's files against the disk at `root`, one at a time and in order, which spares a hard disk seeks.
 * With a bookmark, it leaves out the files that an earlier attempt found ok, and notes how far it comes.
 */
export async function* verifyTree(
  tree: OpenTree,
  root: string,
  onProgress: OnProgress,
  bookmark?: Bookmark,
): AsyncGenerator<{ file: Entry; check: FileCheck; rottedHash?: string }> {
  const total = tree.top.type === 'dir' ? (await tree.snapshot.totalsOf(tree.path))?.size : tree.top.size;
  let done = 0;
  const report = (bytesDone: number): void => {
    done = bytesDone;
    onProgress({ activity: 'verifying', done, total, unit: 'bytes' });
  };
  const unseen = await unseenAround(tree.snapshot, tree.path);
  const disk = new CheckedDisk(tree, root, unseen, (count) => report(done + count));

  try {
    for await (const batch of entriesOf(tree)) {
      for (const file of batch) {
        if (file.type !== 'file' || file.member) continue;
        const { path } = file;
        const doneAfter = done + (file.size ?? 0);
        // What was learnt of a marked file may not have been stored before the earlier attempt ended.
        if (bookmark?.hasPassed(path) && !isDoubted(file)) {
          report(doneAfter);
          continue;
        }
        bookmark?.beforeFile(file.size);
        const { state, cause, rottedHash } = disk.check(file) ?? (await disk.checkOtherSpelling(file));
        // An abort in the middle of a file looks like a failed read. This throws then, before the file is counted.
        report(doneAfter);
        bookmark?.afterFile(path, state === 'ok');
        const by = file.hash ? 'hash' : 'name and size';
        yield { file, check: { path, state, by, ...(cause && { cause }) }, rottedHash };
      }
    }
  } finally {
    bookmark?.save();
  }
}

/** A folder of the catalog whose files can't be seen now, or could not by the last scan. */
interface HiddenFolder {
  path: string;
  cause: string;
}

class CheckedDisk {
  readonly #tree: OpenTree;
  readonly #root: string;
  readonly #device: number | undefined;
  readonly #keepsLocalTime: boolean;
  /** What one of these shows is not the disk's, so it is not read at all. */
  readonly #covered: HiddenFolder[];
  /** A file that is not found in one of these may still exist. */
  readonly #hidden: HiddenFolder[];
  readonly #spellings: OtherSpellings;
  readonly #onBytes: (count: number) => void;

  constructor(tree: OpenTree, root: string, unseen: HiddenFolder[], onBytes: (count: number) => void) {
    const real = realPath(root);
    const mounts = readMountTable();
    this.#tree = tree;
    this.#root = root;
    this.#device = this.#deviceNow();
    this.#keepsLocalTime = KEEPS_LOCAL_TIME.test(mountHolding(mounts, real)?.type ?? '');
    this.#covered = coveredFolders(tree.scan, real, mounts);
    const unmounted = bareMountPoints(root, tree.scan?.mounts);
    this.#hidden = [...unmounted.map((path) => ({ path, cause: `nothing is mounted at ${path} now` })), ...unseen];
    this.#spellings = new OtherSpellings(root);
    this.#onBytes = onBytes;
  }

  /** Undefined if there is no such file. */
  check(file: Entry, path = file.path): Verdict | undefined {
    const cover = folderHolding(this.#covered, path);
    if (cover) return { state: 'unreadable', cause: cover.cause };
    try {
      return withShortPath(join(this.#root, path), (short) => this.#compare(short, file));
    } catch (error) {
      if (this.#deviceNow() !== this.#device) {
        throw new AlcoveError('refused', `${this.#root} went away during the check`, {
          remedy: 'Connect the disk again.',
        });
      }
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
      return { state: 'unreadable', cause: causeOf(error) };
    }
  }

  async checkOtherSpelling(file: Entry): Promise<Verdict> {
    const path = this.#spellings.find(file.path);
    // If the catalog has both spellings, they are two files, and one can't stand in for the other.
    const isSameFile = path !== undefined && !(await this.#tree.snapshot.entry(path));
    const verdict = isSameFile ? this.check(file, path) : undefined;
    if (verdict) return verdict;
    const folder = folderHolding(this.#hidden, file.path);
    return folder ? { state: 'unreadable', cause: folder.cause } : { state: 'missing' };
  }

  #compare(path: string, file: Entry): Verdict {
    const statNow = (): fs.BigIntStats => fs.lstatSync(fsPath(path), { bigint: true });
    const before = statNow();
    if (!before.isFile() || (file.size !== undefined && Number(before.size) !== file.size)) return { state: 'edited' };
    if (!file.hash) {
      if (hasRecordedTime(before, file)) return { state: 'ok' };
      return hasShiftedTime(before, file) ? { state: 'ok', cause: SHIFTED } : { state: 'edited' };
    }
    const hash = hashFile(path, algorithmOf(file.hash), this.#onBytes);
    if (hash === file.hash) return { state: 'ok' };
    const rot: Verdict = { state: 'rotted', rottedHash: this.#rottedHashOf(path, file, hash) };
    if (file.unconfirmed) rot.cause = 'or it is not the moved file that it was taken for';
    // The same damage under a new time has only been touched.
    if (rot.rottedHash === file.rottedHash) return rot;

    // The time is read again, since a write during the hashing is an edit too.
    const after = statNow();
    const hasSameTime = hasRecordedTime(after, file) || (this.#keepsLocalTime && hasShiftedTime(after, file));
    if (file.mtime === undefined || !hasSameTime) return { state: 'edited' };
    if (file.hashedEarly && file.rotted === undefined)
      return { state: 'edited', cause: 'it was hashed in the clock tick of its last change' };
    return rot;
  }

  /** After a change of `hash`, a rotted file's damaged contents are known in the new algorithm, and its sound ones in the old. */
  #rottedHashOf(path: string, { rottedHash }: Entry, hash: string): string {
    if (rottedHash === undefined || algorithmOf(rottedHash) === algorithmOf(hash)) return hash;
    return hashFile(path, algorithmOf(rottedHash), () => this.#onBytes(0));
  }

  #deviceNow(): number | undefined {
    try {
      return fs.statSync(fsPath(this.#root)).dev;
    } catch {
      return undefined;
    }
  }
}

/** The folders on which something is mounted now that is not what the scan recorded there. */
function coveredFolders(scan: ScanRecord | undefined, real: string, mounts: Mount[]): HiddenFolder[] {
  // A copy may be spread over file systems in any way.
  const isOwnFolder = scan?.binding !== undefined && isSameBinding(scan.binding, bindingAt(real, mounts));
  const isForeign = (mount: Mount, path: string): boolean => {
    if (isSkipped(mount)) return true;
    if (!isOwnFolder || mount.type === 'autofs') return false;
    const recorded = scan.mountedDisks?.find((disk) => disk.path === path);
    return recorded ? !isSameDisk(recorded, identityOf(mount)) : !scan.mounts?.includes(path);
  };
  return mounts.flatMap((mount) => {
    const isShownInside =
      mount.path !== real && isWithin(mount.path, real) && mountHolding(mounts, mount.path) === mount;
    const path = relative(real, mount.path);
    return isShownInside && isForeign(mount, path) ? { path, cause: `another file system covers ${path} now` } : [];
  });
}

function folderHolding(folders: HiddenFolder[], path: string): HiddenFolder | undefined {
  return folders.find((folder) => path === folder.path || path.startsWith(`${folder.path}/`));
}

function hasRecordedTime(stats: fs.BigIntStats, { mtime, mtimeNs }: Entry): boolean {
  if (mtime === undefined) return true;
  const fraction = stats.mtimeNs - BigInt(mtime) * BILLION;
  return mtimeNs === undefined ? fraction >= 0 && fraction < BILLION : fraction === BigInt(mtimeNs);
}

function hasShiftedTime(stats: fs.BigIntStats, file: Entry): boolean {
  const [seconds, nanoseconds] = splitTime(stats.mtimeNs);
  return isClockShift(file, { size: Number(stats.size), mtime: Number(seconds), mtimeNs: Number(nanoseconds) });
}
