// A car stereo plays a FAT folder in the order of its slots, and a new name takes the first slot that is free. So
// copies are made in a hidden folder, those that are kept are moved there too, and all then get their names in order.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sweepTemporaries, syncPath } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { Copier, type CopyOrder } from '../copier.ts';
import { renameIfFree } from '../disk-calls.ts';
import type { Target } from '../target.ts';
import {
  inFormerOrder,
  isCopyIntact,
  isKey,
  obstacleTo,
  statAt,
  waitingPlace,
  writeLedger,
  type WrittenCopy,
} from './ledger.ts';
import { hashOf } from './original.ts';
import { type CopyFolder, type CopyPlan, planCopies, type Planned, type PlanOptions, type Wanted } from './plan.ts';
import { type Room, roomFor } from './room.ts';

export interface WriteOptions extends Pick<PlanOptions, 'whenBlocked' | 'force'> {
  /** Is shown each plan that has work, before anything is removed or copied, and may throw. */
  check?: (plan: CopyPlan, room: Room) => void;
  onProgress: OnProgress;
}

export interface Written {
  /** The last plan, which is the one that was carried out. */
  plan: CopyPlan;
  copied: number;
  removed: number;
  /** Copies that had their size and time, but other contents. They are no longer Alcove's. */
  disowned: WrittenCopy[];
  /** The sources that could not be copied, each with the cause. */
  failed: Map<string, string>;
}

/**
 * Fills a folder with copies, in order. It removes or replaces only its own copies, if they are unchanged and their
 * originals can be read. `folder.base` leads through the descriptor of `target`, so no other disk is ever touched.
 */
export class CopyWriter {
  readonly #target: Target;
  readonly #folder: CopyFolder;
  readonly #work: string;
  readonly #options: WriteOptions;
  readonly #result = { copied: 0, removed: 0, disowned: [] as WrittenCopy[], failed: new Map<string, string>() };
  /** The hashes of the copies that this run has made or read, by their keys. */
  readonly #hashes = new Map<string, string>();
  readonly #onCheck = (): void => this.#options.onProgress({ activity: 'checking', done: 0, unit: 'bytes' });

  constructor(target: Target, folder: CopyFolder, options: WriteOptions) {
    this.#target = target;
    this.#folder = folder;
    this.#work = join(folder.base, folder.work);
    this.#options = options;
  }

  /** Reading a file may show that a plan can't be followed, and then another is made. */
  write(wanted: Wanted[]): Written {
    const { whenBlocked, force, check } = this.#options;
    const { failed } = this.#result;
    for (;;) {
      const plan = planCopies(this.#folder, wanted, { whenBlocked, force, failed, onFile: this.#onCheck });
      if (plan.isDone) return { plan, ...this.#result };
      const room = roomFor(this.#folder, plan);
      check?.(plan, room);
      for (const copy of plan.ledger) this.#dropSecondName(copy);
      for (const copy of plan.spared) this.#putBack(copy);
      if (!this.#confirmRemovals(plan, room.isTight)) continue;
      this.#clear(plan, room.isTight);
      if (!this.#copy(plan.missing)) continue;
      // Hours may have passed since the plan, and somebody may have changed a copy.
      if (!plan.kept.every((copy) => this.#isThere(copy))) continue;
      this.#giveNames(plan);
      return { plan, ...this.#result };
    }
  }

  #at(path: string): string {
    return join(this.#folder.base, path);
  }

  #isThere(copy: WrittenCopy): boolean {
    this.#onCheck();
    return isCopyIntact(this.#folder.base, copy) || waitingPlace(this.#work, copy) !== undefined;
  }

  #placeOf(copy: WrittenCopy): string {
    return waitingPlace(this.#work, copy) ?? this.#at(copy.path);
  }

  /** Without the addon, a rename is a link and an unlink, and a kill may have come between the two. */
  #dropSecondName(copy: WrittenCopy): void {
    const waiting = waitingPlace(this.#work, copy);
    if (waiting === undefined || !isCopyIntact(this.#folder.base, copy)) return;
    if (statAt(waiting)?.ino === statAt(this.#at(copy.path))?.ino) fs.unlinkSync(fsPath(waiting));
  }

  /** Gives a waiting copy its name. If that is taken, the run stops, since it would go on to clear the work folder. */
  #putBack(copy: WrittenCopy): void {
    const waiting = waitingPlace(this.#work, copy);
    if (waiting === undefined || isCopyIntact(this.#folder.base, copy)) return;
    const taken = obstacleTo(this.#folder.base, copy.path) ?? copy.path;
    if (!statAt(this.#at(taken))) return this.#giveName(waiting, copy.path);
    const { path, work } = this.#folder;
    throw new AlcoveError(
      'refused',
      `${join(path, taken)} is in the way of what may be the only copy of ${copy.source}`,
      {
        remedy: `Move it away, or give up that copy by deleting ${join(path, work, copy.key)}.`,
      },
    );
  }

  /**
   * A tag editor may keep a file's size and time, and an original may have rotted. So a copy is read before it goes, and
   * so is its original, unless that is copied first. Returns false if one has to stay, which the next plan will know.
   */
  #confirmRemovals({ ledger, unwanted, outdated, originals }: CopyPlan, isTight: boolean): boolean {
    const { disowned, failed } = this.#result;
    const isOutdated = new Set(outdated);
    let isConfirmed = true;
    for (const copy of [...unwanted, ...outdated]) {
      const place = this.#placeOf(copy);
      const hash = this.#hashes.get(copy.key) ?? hashOf(place, this.#onCheck);
      const isWaiting = place !== this.#at(copy.path);
      if (hash === undefined || (hash !== (copy.hash ?? hash) && !isWaiting)) {
        disowned.push(copy);
        isConfirmed = false;
        continue;
      }
      this.#hashes.set(copy.key, hash);
      const needsOriginal = !this.#options.force && (isTight || !isOutdated.has(copy));
      if (!needsOriginal || originals.exists(copy, place, hash, this.#onCheck)) continue;
      if (isOutdated.has(copy)) failed.set(copy.source, "its original can't be read");
      else copy.unmatched = true;
      isConfirmed = false;
    }
    if (isConfirmed) return true;
    this.#target.checkConnected();
    writeLedger(
      this.#work,
      ledger.filter((copy) => !disowned.includes(copy)),
    );
    return false;
  }

  /** Makes room. An outdated copy stays until its successor is whole, if there is room for both. */
  #clear({ planned, unwanted, outdated }: CopyPlan, isTight: boolean): void {
    fs.mkdirSync(fsPath(dirname(this.#work)), { recursive: true });
    fs.mkdirSync(fsPath(this.#work), { recursive: true, mode: 0o700 });
    sweepTemporaries(this.#work);
    for (const copy of [...unwanted, ...(isTight ? outdated : [])]) this.#remove(copy);
    this.#result.removed += unwanted.length;
    const keys = new Set([...planned, ...outdated].map(({ key }) => key));
    for (const name of fs.readdirSync(fsPath(this.#work))) {
      if (isKey(name) && !keys.has(name)) fs.rmSync(fsPath(join(this.#work, name)));
    }
  }

  #remove(copy: WrittenCopy): void {
    const waiting = waitingPlace(this.#work, copy);
    if (waiting !== undefined) fs.unlinkSync(fsPath(waiting));
    else if (isCopyIntact(this.#folder.base, copy)) fs.unlinkSync(fsPath(this.#at(copy.path)));
    this.#removeEmptyAbove(copy.path);
  }

  /** Makes each copy in the work folder, under its key. Returns false if some could not be made. */
  #copy(files: Planned[]): boolean {
    const total = files.reduce((sum, { size }) => sum + size, 0);
    const { failed } = this.#result;
    const failedBefore = failed.size;
    const shown = ({ path }: Planned): string => join(this.#folder.path, path);
    const fail = ({ source }: Planned, subject: string, cause: string): void => {
      if (this.#options.whenBlocked === 'stop') throw new AlcoveError('refused', `${subject}: ${cause}`);
      failed.set(source, cause);
    };
    let done = 0;
    const copier = new Copier<CopyOrder & { file: Planned }>(this.#target, {
      whenTaken: 'fail',
      onBytes: (count) => {
        done += count / 2;
        this.#options.onProgress({ activity: 'copying', done: Math.floor(done), total, unit: 'bytes' });
      },
      onPlaced: ({ file }, { hash }) => {
        this.#hashes.set(file.key, hash);
        this.#result.copied++;
      },
      onFailed: ({ file }, cause) => fail(file, shown(file), cause),
    });
    let latest = this.#folder.path;
    try {
      for (const file of files) {
        latest = shown(file);
        const fault = copier.copy({ path: join(this.#folder.work, file.key), size: file.size, file }, file.source);
        if (!fault) continue;
        copier.flush();
        fail(file, file.source, fault.message);
      }
      copier.flush();
    } catch (error) {
      // The user knows the copy by the name that it was to have.
      throw error instanceof AlcoveError ? error : Object.assign(error as Error, { path: latest });
    } finally {
      copier.abandon();
    }
    return failed.size === failedBefore;
  }

  #giveNames({ ledger, planned, kept, outdated, spared }: CopyPlan): void {
    for (const copy of kept) {
      if (!isCopyIntact(this.#folder.base, copy)) continue;
      fs.renameSync(fsPath(this.#at(copy.path)), fsPath(join(this.#work, copy.key)));
      this.#onCheck();
    }
    for (const copy of outdated) this.#remove(copy);
    for (const { path } of kept) this.#removeEmptyAbove(path);

    // The ledger comes before the names, so that whatever a crash leaves in the folder is known to be ours.
    const keptByKey = new Map(kept.map((copy) => [copy.key, copy]));
    const copies = planned.map((file): WrittenCopy => {
      const waiting = join(this.#work, file.key);
      const { size, mtimeMs } = fs.statSync(fsPath(waiting));
      const before = keptByKey.get(file.key);
      const hash = before ? before.hash : (this.#hashes.get(file.key) ?? hashOf(waiting, this.#onCheck));
      return { ...file, size, mtimeMs, hash };
    });
    writeLedger(this.#work, inFormerOrder(copies, spared, ledger));
    for (const { path, key } of planned) this.#giveName(join(this.#work, key), path);
    for (const above of new Set(planned.map(({ path }) => dirname(path)))) syncPath(`${this.#at(above)}/.`);
  }

  /** Throws, and replaces nothing, if a file or a link has appeared since the folder was looked at. */
  #giveName(from: string, path: string): void {
    this.#onCheck();
    const obstacle = obstacleTo(this.#folder.base, path);
    if (obstacle === undefined) {
      fs.mkdirSync(fsPath(this.#at(dirname(path))), { recursive: true });
      if (renameIfFree(from, this.#at(path))) return;
    }
    const taken = join(this.#folder.path, obstacle ?? path);
    throw new AlcoveError('refused', `${taken} is in the way, and is not Alcove's to replace`, {
      remedy: 'Move it away, and try again.',
    });
  }

  #removeEmptyAbove(path: string): void {
    if (obstacleTo(this.#folder.base, path) !== undefined) return;
    try {
      for (let above = dirname(path); above !== '.'; above = dirname(above)) fs.rmdirSync(fsPath(this.#at(above)));
    } catch {
      // It still holds something, or is gone already.
    }
  }
}
