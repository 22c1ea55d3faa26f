// Compares what a playlist wants with what its folder of copies holds. It writes nothing, and reads no whole file.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, realPath } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError, causeOf } from '../../../base/error.ts';
import { largestFileOn } from '../../../indexers/copies/bins.ts';
import { needsPortableNames } from '../names.ts';
import { isCopyIntact, obstacleTo, readLedger, statAt, waitingPlace, type WrittenCopy } from './ledger.ts';
import { isOriginalInPlace, Originals } from './original.ts';

export interface Wanted {
  /** From the folder of copies. */
  path: string;
  source: string;
  unlisted?: true;
}

export type Planned = Wanted & { key: string; size: number };

export interface CopyFolder {
  /** As the user knows it. */
  path: string;
  /** The path by which it is reached. While it is written to, this leads through an open descriptor. */
  base: string;
  /** The playlist's work folder, from `base`. */
  work: string;
  /** That of its file system. */
  type: string;
}

export interface PlanOptions {
  /** What becomes of a file that can't be copied: it stops everything, or it is left out. */
  whenBlocked: 'stop' | 'skip';
  /** Remove an unwanted copy even if its original can't be found, so that it may be the only one left. */
  force?: boolean;
  /** Sources that are to be left out, each with the cause. */
  failed?: ReadonlyMap<string, string>;
  /** A sign of life. */
  onFile: () => void;
}

/** What becomes of the copies that are as Alcove wrote them. */
interface Sorted {
  /** Still wanted, perhaps under another name. */
  kept: WrittenCopy[];
  /** Their originals have changed. */
  outdated: WrittenCopy[];
  /** They have left the playlist, and their originals exist. */
  unwanted: WrittenCopy[];
  /** They have no original to be seen, or can't be renewed, and stay as they are. */
  spared: WrittenCopy[];
}

export interface CopyPlan extends Sorted {
  ledger: WrittenCopy[];
  /** The files that the folder is to have, in order. */
  planned: Planned[];
  /** Those of them that have to be copied. */
  missing: Planned[];
  /** The wanted files that are not planned, each with the cause. */
  leftOut: (Wanted & { cause: string })[];
  /** Copies that somebody has changed. They are no longer Alcove's. */
  changed: WrittenCopy[];
  originals: Originals;
  /** Whether the folder is as planned already. */
  isDone: boolean;
}

export function planCopies(folder: CopyFolder, wanted: Wanted[], options: PlanOptions): CopyPlan {
  const work = join(folder.base, folder.work);
  const obstacle = obstacleTo(folder.base, join(folder.work, 'ledger.json'));
  if (obstacle !== undefined) {
    throw new AlcoveError('refused', `${join(folder.path, obstacle)} is not a folder`, { remedy: 'Move it away.' });
  }
  const ledger = readLedger(work);
  refuseOwnCopies(folder, ledger, wanted);
  const own = new Map<WrittenCopy, string>();
  const changed: WrittenCopy[] = [];
  for (const copy of ledger) {
    options.onFile();
    const place = isCopyIntact(folder.base, copy) ? join(folder.base, copy.path) : waitingPlace(work, copy);
    if (place !== undefined) own.set(copy, place);
    else if (statAt(join(folder.base, copy.path))) changed.push(copy);
  }

  const causes = new Map(options.failed);
  const stamped = stamp(folder, wanted, causes, options);
  if (!options.force) leaveOutEmptied(stamped, own, causes);
  const originals = new Originals(stamped);
  // The copies of a file that is left out stay, and may in turn be in the way of another.
  for (;;) {
    const planned = stamped.filter(({ source }) => !causes.has(source));
    const sorted = sortCopies(own, planned, (copy, place) => {
      options.onFile();
      if (causes.has(copy.source)) return true;
      return !options.force && (copy.unmatched === true || !originals.seemsToExist(copy, place));
    });
    const clashes = findClashes(folder, planned, sorted, own, options);
    for (const { source, cause } of clashes) causes.set(source, cause);
    if (clashes.length > 0) continue;

    const keptKeys = new Set(sorted.kept.map(({ key }) => key));
    const missing = planned.filter((file) => !keptKeys.has(file.key) && waitingPlace(work, file) === undefined);
    const leftOut = wanted.flatMap((file) => {
      const cause = causes.get(file.source);
      return cause === undefined ? [] : { ...file, cause };
    });
    const allHaveNames = [...own].every(([{ path }, place]) => place === join(folder.base, path));
    return {
      ...sorted,
      ledger,
      planned,
      missing,
      leftOut,
      changed,
      originals,
      isDone: allHaveNames && isAsPlanned(sorted, planned),
    };
  }
}

function isAsPlanned({ kept, outdated, unwanted }: Sorted, planned: Planned[]): boolean {
  if (outdated.length + unwanted.length > 0 || kept.length !== planned.length) return false;
  return kept.every(({ key, path }, at) => key === planned[at]?.key && path === planned[at].path);
}

/** Gives each wanted file its size and key. One that the disk can't hold, or that has gone, is added to `causes`. */
function stamp(folder: CopyFolder, wanted: Wanted[], causes: Map<string, string>, options: PlanOptions): Planned[] {
  const repeats = new Map<string, number>();
  return wanted.flatMap((file) => {
    const { source } = file;
    options.onFile();
    try {
      const { size, mtimeMs } = fs.statSync(fsPath(source));
      if (size > largestFileOn(folder.type)) throw new AlcoveError('refused', 'FAT holds no file of 4 GiB or more');
      repeats.set(source, (repeats.get(source) ?? 0) + 1);
      return { ...file, size, key: digest([source, size, mtimeMs, repeats.get(source)]) };
    } catch (error) {
      if (options.whenBlocked === 'stop') throw new AlcoveError('refused', `${source}: ${causeOf(error)}`);
      causes.set(source, causeOf(error));
      return [];
    }
  });
}

/** A crash or a full disk can leave an original empty, and then its copy is all there is. */
function leaveOutEmptied(stamped: Planned[], own: Map<WrittenCopy, string>, causes: Map<string, string>): void {
  const keys = new Set(stamped.map(({ key }) => key));
  const sources = new Set(stamped.map(({ source }) => source));
  for (const [copy, place] of own) {
    const isOutdated = sources.has(copy.source) && !keys.has(copy.key);
    if (isOutdated && !isOriginalInPlace(copy, place))
      causes.set(copy.source, "its original is empty or can't be read");
  }
}

function sortCopies(
  own: Map<WrittenCopy, string>,
  planned: Planned[],
  mustStay: (copy: WrittenCopy, place: string) => boolean,
): Sorted {
  const keys = new Set(planned.map(({ key }) => key));
  const sources = new Set(planned.map(({ source }) => source));
  const sorted: Sorted = { kept: [], outdated: [], unwanted: [], spared: [] };
  for (const [copy, place] of own) {
    if (keys.has(copy.key)) sorted.kept.push(copy);
    else if (sources.has(copy.source)) sorted.outdated.push(copy);
    else if (mustStay(copy, place)) sorted.spared.push(copy);
    else sorted.unwanted.push(copy);
  }
  return sorted;
}

/** A copy that the playlist has come to name would be removed as unwanted, and may be the only one left. */
function refuseOwnCopies(folder: CopyFolder, ledger: WrittenCopy[], wanted: Wanted[]): void {
  if (ledger.length === 0) return;
  const real = realPath(folder.base);
  const sources = new Set(wanted.map(({ source }) => source));
  const named = ledger.find(({ path }) => sources.has(join(real, path)));
  if (!named) return;
  const copy = join(folder.path, named.path);
  throw new AlcoveError('refused', `the playlist holds ${copy}, which is this export's own copy`, {
    remedy: 'Keep that folder out of the playlist, or copy to another. Nothing was changed.',
  });
}

/** The planned files whose names are taken by something that will not make way. */
function findClashes(
  folder: CopyFolder,
  planned: Planned[],
  { spared }: Sorted,
  own: Map<WrittenCopy, string>,
  { whenBlocked, onFile }: PlanOptions,
): { source: string; cause: string }[] {
  const ignoresCase = needsPortableNames(folder.type);
  const fold = (path: string): string => (ignoresCase ? path.toLowerCase() : path);
  const isSpared = new Set(spared);
  const sparedPaths = new Set(spared.map(({ path }) => fold(path)));
  const named = [...own].filter(([copy, place]) => !isSpared.has(copy) && place === join(folder.base, copy.path));
  const exact = new Set(named.map(([{ path }]) => path));
  const twins = new Map(named.map(([{ path }]) => [path.toLowerCase(), path]));

  /** On FAT, a copy of ours answers to its name in any letter case. Through FUSE, each spelling has an inode of its own. */
  const isOurs = (path: string, there: fs.Stats): boolean => {
    const twinPath = twins.get(path.toLowerCase());
    const twin = twinPath === undefined ? undefined : statAt(join(folder.base, twinPath));
    if (!twin) return false;
    return twin.ino === there.ino || (ignoresCase && twin.size === there.size && twin.mtimeMs === there.mtimeMs);
  };

  return planned.flatMap(({ path, source }) => {
    onFile();
    if (exact.has(path)) return [];
    const taken = obstacleTo(folder.base, path) ?? path;
    const there = statAt(join(folder.base, taken));
    const holdsSpared = sparedPaths.has(fold(taken));
    if (!holdsSpared && (!there || exact.has(taken) || isOurs(taken, there))) return [];
    if (whenBlocked === 'stop') throw refusal(join(folder.path, taken), holdsSpared);
    const why = holdsSpared ? 'may be the only copy of its original' : "is not Alcove's, or has been changed";
    return { source, cause: `${taken} is in the way, and ${why}` };
  });
}

function refusal(taken: string, isSpared: boolean): AlcoveError {
  const why = isSpared ? 'may be the only copy of its original' : "is not this export's to replace";
  const otherWay = isSpared ? 'replace it with --force' : 'export to another folder';
  return new AlcoveError('refused', `${taken} is in the way, and ${why}`, {
    remedy: `Move it away, or ${otherWay}. Nothing was changed.`,
  });
}

/** A line for each file that is not as the playlist would have it. */
export function warningsOf({ changed, spared, leftOut }: CopyPlan): string[] {
  const leftOutSources = new Set(leftOut.map(({ source }) => source));
  const orphans = spared.filter(({ source }) => !leftOutSources.has(source));
  return [
    ...changed.map(({ path }) => `${path} has been changed since it was copied, and is left alone`),
    ...leftOut.map(({ path, cause }) => `${path} is not copied: ${cause}`),
    ...orphans.map(({ path, source, unmatched }) =>
      unmatched
        ? `${path} is kept, since ${source} does not have its contents`
        : `${path} is kept, since ${source} can't be found`,
    ),
  ];
}
