// A car stereo plays a FAT folder in the order of its slots, and a new name takes the first slot that is free. So
// copies are made in a hidden folder, those that are kept are moved there too, and all then get their names in order.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { sweepTemporaries, syncPath } from '../../base/atomic-write.ts';
import { fsPath, realPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { counted } from '../../base/quantities.ts';
import { Copier, type CopyOrder } from './copier.ts';
import { renameIfFree } from './disk-calls.ts';
import { type WrittenCopy, isCopyIntact, obstacleTo, readLedger, statAt, workFolder, writeLedger } from './ledger.ts';
import { originalFinder } from './original.ts';
import { Target } from './target.ts';

const KEY = /^[\da-f]{16}$/;

export interface Wanted {
  /** From the export's folder. */
  path: string;
  source: string;
}

export interface CopyOptions {
  /** Remove an unwanted copy even if its original can't be found, so that it may be the only one left. */
  force: boolean;
  warn: (line: string) => void;
  onProgress: OnProgress;
}

type Planned = Wanted & { key: string; size: number };

/** Fills `folder` with copies of `wanted`, in that order. It removes or replaces only its own copies, if they are unchanged. */
export function writeCopies(
  folder: string,
  playlist: string,
  wanted: Wanted[],
  { force, warn, onProgress }: CopyOptions,
): { copied: number; removed: number } {
  const work = workFolder(folder, playlist);
  const at = (path: string): string | Buffer => fsPath(join(folder, path));
  const planned = plan(wanted);
  const keys = new Set(planned.map(({ key }) => key));
  const sources = new Set(planned.map(({ source }) => source));
  const own: WrittenCopy[] = [];
  const spared: WrittenCopy[] = [];
  const obstacle = obstacleTo(folder, join(relative(folder, work), 'ledger.json'));
  if (obstacle !== undefined) {
    throw new AlcoveError('refused', `${join(folder, obstacle)} is not a folder`, { remedy: 'Move it away.' });
  }
  const ledger = readLedger(work);
  refuseOwnCopies(folder, ledger, sources);
  const hasOriginal = originalFinder(planned);
  for (const copy of ledger) {
    const isUnwanted = !sources.has(copy.source);
    const place = waitingPlace(work, copy) ?? join(folder, copy.path);
    const mayBeOnlyCopy = isUnwanted && !force && !hasOriginal(copy, place);
    if (mayBeOnlyCopy) putBack(folder, work, copy);
    if (isCopyIntact(folder, copy)) {
      if (mayBeOnlyCopy) spared.push(copy);
      else own.push(copy);
    } else if (statAt(join(folder, copy.path))) {
      warn(`${copy.path} has been changed since it was copied, and is left alone`);
    }
  }
  for (const { path, source } of spared) warn(`${path} is kept, since ${source} can't be found`);
  if (spared.length > 0) warn(`--force removes the ${counted(spared.length, 'copy', 'copies')} with no original`);
  refuseClashes(folder, planned, own, spared);
  const isAsPlanned = ({ key, path }: WrittenCopy, at: number): boolean =>
    key === planned[at]?.key && path === planned[at].path;
  if (own.length === planned.length && own.every(isAsPlanned)) return { copied: 0, removed: 0 };

  fs.mkdirSync(fsPath(dirname(work)), { recursive: true });
  fs.mkdirSync(fsPath(work), { recursive: true, mode: 0o700 });
  sweepTemporaries(work);
  for (const name of fs.readdirSync(work)) if (KEY.test(name) && !keys.has(name)) fs.rmSync(join(work, name));
  const kept = own.filter(({ key }) => keys.has(key));
  const stale = own.filter(({ source }) => !sources.has(source));
  for (const { path } of stale) fs.unlinkSync(at(path));

  const keptKeys = new Set(kept.map(({ key }) => key));
  const fresh = planned.filter(({ key }) => !keptKeys.has(key));
  const uncopied = fresh.filter(({ key }) => !statAt(join(work, key)));
  copyAll(uncopied, folder, work, onProgress);
  for (const { path, key, source } of own) {
    if (keptKeys.has(key)) fs.renameSync(at(path), join(work, key));
    else if (sources.has(source)) fs.unlinkSync(at(path));
  }
  for (const { path } of own) removeEmptyAbove(folder, path);

  // The ledger comes before the names, so that whatever a crash leaves in the folder is known to be ours.
  const copies = planned.map((copy) => {
    const { size, mtimeMs } = fs.statSync(join(work, copy.key));
    return { ...copy, size, mtimeMs };
  });
  writeLedger(work, [...copies, ...spared]);
  for (const { path, key } of planned) giveName(join(work, key), join(folder, path));
  for (const above of new Set(planned.map(({ path }) => dirname(path)))) syncPath(join(folder, above));
  return { copied: fresh.length, removed: stale.length };
}

function plan(wanted: Wanted[]): Planned[] {
  const repeats = new Map<string, number>();
  return wanted.map(({ path, source }) => {
    const { size, mtimeMs } = fs.statSync(fsPath(source));
    repeats.set(source, (repeats.get(source) ?? 0) + 1);
    return { path, source, size, key: digest([source, size, mtimeMs, repeats.get(source)]) };
  });
}

/** A copy that the playlist has come to name would be removed as stale, and may be the only one left. */
function refuseOwnCopies(folder: string, ledger: WrittenCopy[], sources: Set<string>): void {
  if (ledger.length === 0) return;
  const real = realPath(folder);
  const named = ledger.find(({ path }) => sources.has(join(real, path)));
  if (!named) return;
  throw new AlcoveError('refused', `the playlist holds ${join(folder, named.path)}, which is this export's own copy`, {
    remedy: 'Keep that folder out of the playlist, or export to another. Nothing was changed.',
  });
}

/** An export that was cut short may have left a copy waiting for its name. */
function waitingPlace(work: string, { key }: WrittenCopy): string | undefined {
  return KEY.test(key) && statAt(join(work, key)) ? join(work, key) : undefined;
}

/** Gives a waiting copy its name. If that is taken, the export stops, since it would go on to clear the work folder. */
function putBack(folder: string, work: string, copy: WrittenCopy): void {
  const waiting = waitingPlace(work, copy);
  if (waiting === undefined) return;
  const place = join(folder, copy.path);
  const taken = join(folder, obstacleTo(folder, copy.path) ?? copy.path);
  if (statAt(taken)) {
    throw new AlcoveError('refused', `${taken} is in the way of what may be the only copy of ${copy.source}`, {
      remedy: `Move it away, or give up that copy (${waiting}) with --force.`,
    });
  }
  giveName(waiting, place);
}

function refuseClashes(folder: string, planned: Planned[], own: WrittenCopy[], spared: WrittenCopy[]): void {
  const ours = new Map(own.map(({ path }) => [path.toLowerCase(), path]));
  const exact = new Set(own.map(({ path }) => path));
  for (const { path } of planned) {
    const taken = obstacleTo(folder, path) ?? path;
    const there = statAt(join(folder, taken));
    // On FAT, a copy of ours answers to its name in any letter case.
    const twin = ours.get(taken.toLowerCase());
    if (there && !exact.has(taken) && (twin === undefined || statAt(join(folder, twin))?.ino !== there.ino)) {
      const isSpared = spared.some((copy) => copy.path.toLowerCase() === taken.toLowerCase());
      const why = isSpared ? 'may be the only copy of its original' : "is not this export's to replace";
      const otherWay = isSpared ? 'replace it with --force' : 'export to another folder';
      throw new AlcoveError('refused', `${join(folder, taken)} is in the way, and ${why}`, {
        remedy: `Move it away, or ${otherWay}. Nothing was changed.`,
      });
    }
  }
}

/** Makes each copy in the work folder, under its key. */
function copyAll(files: Planned[], folder: string, work: string, onProgress: OnProgress): void {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const workPath = relative(folder, work);
  const target = new Target(folder);
  let done = 0;
  const copier = new Copier<CopyOrder & { shown: string }>(target, {
    whenTaken: 'fail',
    onBytes(count) {
      done += count / 2;
      onProgress({ activity: 'copying', done: Math.floor(done), total, unit: 'bytes' });
    },
    onPlaced: () => undefined,
    onFailed({ shown }, cause) {
      throw new AlcoveError('refused', `${shown}: ${cause}`);
    },
  });
  let shown = folder;
  try {
    for (const { path, source, key, size } of files) {
      shown = join(folder, path);
      const fault = copier.copy({ path: join(workPath, key), size, shown }, source);
      if (!fault) continue;
      copier.flush();
      throw new AlcoveError('refused', `${source}: ${fault.message}`);
    }
    copier.flush();
  } catch (error) {
    // The user knows the copy by the name that it was to have.
    throw error instanceof AlcoveError ? error : Object.assign(error as Error, { path: shown });
  } finally {
    copier.abandon();
    target.close();
  }
}

/** Throws, and replaces nothing, if a file has appeared at `to` since the folder was looked at. */
function giveName(from: string, to: string): void {
  fs.mkdirSync(fsPath(dirname(to)), { recursive: true });
  if (renameIfFree(from, to)) return;
  throw new AlcoveError('refused', `${to} is in the way, and is not this export's to replace`, {
    remedy: 'Move it away, and export again.',
  });
}

function removeEmptyAbove(folder: string, path: string): void {
  try {
    for (let above = dirname(path); above !== '.'; above = dirname(above)) fs.rmdirSync(fsPath(join(folder, above)));
  } catch {
    // It still holds something, or is gone already.
  }
}
