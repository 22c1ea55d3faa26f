// The two jobs behind `Playlist.copyTo`. One says what a folder of copies lacks, and the other puts that right.
import fs from 'node:fs';
import { join } from 'node:path';
import { syncPath } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, type Problem } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { formatCount, formatSize } from '../../../base/quantities.ts';
import { connectionAt } from '../../../indexers/disks/locate.ts';
import type { Gathered } from '../../views/playlist/gather.ts';
import type { PlaylistViewSpec } from '../../views/playlist/spec.ts';
import type { Target } from '../target.ts';
import { obstacleTo, statAt, workFolder } from './ledger.ts';
import { isListDone, type ListPlan, planList, writeList } from './list-beside.ts';
import { copyFolderAt, withOpenFolder } from './open-folder.ts';
import { type CopyFolder, type CopyPlan, planCopies, warningsOf } from './plan.ts';
import { type Room, roomFor } from './room.ts';
import { wantedCopies } from './wanted.ts';
import { CopyWriter } from './write-copies.ts';

const MAX_WARNINGS = 50;

export interface RefreshOrder {
  paths: Paths;
  /** The playlist's name, and the one under which it may have made its copies. */
  name: string;
  renamedFrom?: string;
  playlist: PlaylistViewSpec;
  /** The playlist's own mount point, if it has one. */
  mountPath?: string;
  /** The real path of the folder, and the connection of its disk when that was identified. */
  folder: string;
  connection: string;
}

/** How a folder of copies stands. */
export interface CopySurvey {
  /** Such as "212 of 230 found". */
  found: string;
  warnings: string[];
  /** The nested lists and folders that were read. */
  watch?: string[];
  /** How many files the playlist has there, once nothing is due. */
  files: number;
  /** The work that is left. */
  due?: { copy: number; size: number; remove: number };
  /** Why that work can't begin. */
  problem?: Problem;
}

export interface Refreshed {
  survey: CopySurvey;
  copied: number;
  removed: number;
  /** The paths of copies that turned out to have been changed. */
  disowned: string[];
  /** Each is a source, and why it could not be copied. */
  failed: [string, string][];
}

/** Gathers a playlist. The job chooses how far moved entries are followed. */
export type Gather = (spec: PlaylistViewSpec, paths: Paths, mountPath?: string) => Promise<Gathered>;

export async function surveyCopies(order: RefreshOrder, onProgress: OnProgress, gather: Gather): Promise<CopySurvey> {
  const gathered = await gatherFor(order, gather);
  const current = copyFolderAt(order.folder, order.name);
  const folder = { ...current, work: formerWorkFolder(current, order) ?? current.work };
  const wanted = wantedCopies(gathered.items, order.playlist, folder);
  const onFile = (): void => onProgress({ activity: 'checking', done: 0, unit: 'bytes' });
  const plan = planCopies(folder, wanted.files, { whenBlocked: 'skip', onFile });
  const list = planList(folder, order.name, wanted.tracks, plan);
  const survey = surveyOf(gathered, wanted.warnings, plan, list);
  if (plan.isDone && isListDone(list) && folder.work === current.work) return survey;
  const size = plan.missing.reduce((sum, file) => sum + file.size, 0);
  const due = { copy: plan.missing.length, size, remove: plan.unwanted.length };
  return { ...survey, due, problem: lackOfRoom(folder, plan, roomFor(folder, plan)) };
}

export async function refreshCopies(order: RefreshOrder, onProgress: OnProgress, gather: Gather): Promise<Refreshed> {
  const gathered = await gatherFor(order, gather);
  const checkDisk = (): void => {
    if (connectionAt(order.folder, readMountTable()) === order.connection) return;
    throw new AlcoveError('disconnected', `the disk at ${order.folder} went away`);
  };
  const write = (target: Target, folder: CopyFolder): Refreshed => {
    takeOverWorkFolder(folder, order);
    const check = (plan: CopyPlan, room: Room): void => {
      const problem = lackOfRoom(folder, plan, room);
      if (problem) throw AlcoveError.from(problem);
    };
    const wanted = wantedCopies(gathered.items, order.playlist, folder);
    const writer = new CopyWriter(target, folder, { whenBlocked: 'skip', check, onProgress });
    const { plan, copied, removed, disowned, failed } = writer.write(wanted.files);
    const list = planList(folder, order.name, wanted.tracks, plan);
    writeList(folder, list);
    const survey = surveyOf(gathered, wanted.warnings, plan, list);
    return { survey, copied, removed, disowned: disowned.map(({ path }) => path), failed: [...failed] };
  };
  return withOpenFolder(copyFolderAt(order.folder, order.name), write, checkDisk);
}

/** A query leaves out the folder of copies, which an index may well cover. */
function gatherFor({ playlist, paths, mountPath, folder }: RefreshOrder, gather: Gather): Promise<Gathered> {
  const query = playlist.query && { ...playlist.query, outside: folder };
  const realMountPath = mountPath && resolveLocally(mountPath, readMountTable()).path;
  return gather({ ...playlist, query, followLinks: true }, paths, realMountPath);
}

/** The work folder of the playlist's former name, if that is the only one there. */
function formerWorkFolder({ base, work }: CopyFolder, { renamedFrom }: RefreshOrder): string | undefined {
  if (renamedFrom === undefined || statAt(join(base, work))) return undefined;
  const former = workFolder(renamedFrom);
  return obstacleTo(base, former) === undefined && statAt(join(base, former))?.isDirectory() ? former : undefined;
}

function takeOverWorkFolder(folder: CopyFolder, order: RefreshOrder): void {
  const former = formerWorkFolder(folder, order);
  if (former === undefined) return;
  fs.renameSync(fsPath(join(folder.base, former)), fsPath(join(folder.base, folder.work)));
  syncPath(join(folder.base, folder.work, '..'));
}

function lackOfRoom(folder: CopyFolder, plan: CopyPlan, { needs, has }: Room): Problem | undefined {
  if (plan.missing.length === 0 || needs <= has) return undefined;
  return {
    code: 'ENOSPC',
    message: `no room at ${folder.path}: needs ${formatSize(needs)}, has ${formatSize(has)}`,
    remedy: `Free ${formatSize(needs - has)} there, or shorten the playlist, as with \`query.maxSize\`.`,
  };
}

function surveyOf({ report }: Gathered, linkWarnings: string[], plan: CopyPlan, list: ListPlan): CopySurvey {
  const ofList =
    list.state === 'foreign' ? [`${list.name} is not Alcove's, or has been changed, and is left alone`] : [];
  const lines = [...ofList, ...warningsOf(plan), ...linkWarnings];
  const more =
    lines.length > MAX_WARNINGS ? [`and ${formatCount(lines.length - MAX_WARNINGS)} more of the copies`] : [];
  return {
    found: report.detail,
    warnings: [...lines.slice(0, MAX_WARNINGS), ...more, ...report.warnings],
    watch: report.watch,
    files: plan.planned.length + plan.spared.length,
  };
}
