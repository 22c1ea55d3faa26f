// Decides whether the disk that is there may be scanned into a catalog, and whether a scan is due. It is pure.
import type { Problem } from '../../../base/error.ts';
import { counted, formatCount, formatDuration, parseDuration } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import { changesOf, describeDisk, isLookalike, isSameDisk } from '../../../indexers/disks/identity.ts';
import type { Check } from '../../../store/catalog/records.ts';
import type { ScanRecord } from '../../../store/indexes.ts';
import { CLOCK_SLACK_MS } from '../../machine/probe.ts';
import { type Cause, CHANGED_SPEC, type Intent } from '../../part.ts';
import type { FoundDisk } from './find-disk.ts';
import type { CatalogObservation } from './observe.ts';
import { type CatalogPart, rulesHashOf } from './spec.ts';

/** Why a catalog can't be scanned or exported now. */
export interface Obstacle {
  state: 'offline' | 'waiting';
  why: string;
  remedy?: string;
}

export interface ScanPlan {
  /** Set if a scan is due. */
  cause?: Cause;
  obstacle?: Obstacle;
  /** In how many milliseconds the next scan is due. */
  dueIn?: number;
}

/** Whether the user asked to update this catalog by name. */
export function isNamed(intent: Intent): boolean {
  return intent.goal === 'update' && intent.named;
}

/** `--force` counts only for a catalog that the user has named. */
export function isForced(intent: Intent): boolean {
  return intent.goal === 'update' && intent.named && intent.force;
}

export function problemOfObstacle({ why, remedy }: Obstacle): Problem {
  return { code: 'refused', message: why, remedy };
}

export function updateCommand(name: string, flags = ''): string {
  return `\`alcove update ${shellWord(name)}${flags}\``;
}

export function scanRefusal(name: string, { dropped, of }: NonNullable<Check['refused']>): Obstacle {
  const why = `a rescan would drop ${formatCount(dropped)} of ${counted(of, 'entry', 'entries')}; the catalog is kept`;
  return { state: 'waiting', why, remedy: `If they are really gone, run ${updateCommand(name, ' --force')}.` };
}

export function planScan(part: CatalogPart, observation: CatalogObservation, intent: Intent): ScanPlan {
  const { disk, index } = observation;
  const current = index?.scans[0];
  const unbound = (why: string, flags?: string): ScanPlan => {
    const remedy = `With its disk connected, run ${updateCommand(part.owner.name, flags)}.`;
    return { obstacle: { state: 'waiting', why, remedy } };
  };

  if (disk.is === 'no-source')
    return unbound(current ? 'imported, with no source' : 'it has no source', ' --source PATH');
  // In these two cases Alcove can't tell whether the disk that is there is the right one, so the user must say so.
  if (!isNamed(intent)) {
    if (current && !current.binding) return unbound('imported, and not yet bound to a disk');
    if (!current && part.spec.sharesSource) return unbound('it shares its source, and is not yet bound to a disk');
  }
  if (disk.is === 'absent') return { obstacle: offline(current, disk.why ?? 'disk not connected') };
  const obstacle = checkDisk(part, observation, disk, intent);
  if (obstacle) return { obstacle };

  if (!current) return { cause: { reason: 'new' } };
  if (intent.goal === 'update') return { cause: { reason: 'asked for' } };
  return planRefresh(part, observation, current, disk);
}

/** Whether the files of the current scan can be read now. */
export function hasRightDisk(part: CatalogPart, observation: CatalogObservation): boolean {
  return observation.disk.is === 'found' && !planScan(part, observation, { goal: 'keep' }).obstacle;
}

function offline(current: ScanRecord | undefined, why: string, remedy?: string): Obstacle {
  return { state: 'offline', why: current ? `${why}; the catalog is kept` : why, remedy };
}

/** Why the folder that was found must not be scanned: it is an empty mount point, or not the one that was scanned before. */
function checkDisk(
  { spec, owner }: CatalogPart,
  { index }: CatalogObservation,
  disk: FoundDisk,
  intent: Intent,
): Obstacle | undefined {
  const current = index?.scans[0];
  const bound = current?.binding;
  const isBoundDisk = bound !== undefined && isSameDisk(bound, disk.binding);
  if (isBoundDisk && !isForced(intent)) {
    const force = updateCommand(owner.name, ' --force');
    if (isLookalike(bound, disk.binding)) {
      const changes = changesOf(bound, disk.binding).join(', and ');
      const why = `the disk at ${disk.real} has the right UUID, but ${changes}`;
      return offline(current, why, `If it is the same disk, or is to take its place, run ${force}.`);
    }
    if (disk.lacks) {
      const why = `disk not connected: ${describeDisk(disk.lacks)} is missing from under ${disk.real}`;
      return offline(current, why, `If it has left for good, run ${force}.`);
    }
  }
  if (isBoundDisk && bound.path === disk.binding.path) return undefined;

  // An empty folder may be a catalog's first scan if the user insists, but it never replaces a scan.
  const mayBeEmpty = isForced(intent) && !current;
  if (disk.bare && !mayBeEmpty) {
    const insist = `If it is a new folder, and no mount point, run ${updateCommand(owner.name, ' --force')}.`;
    return offline(current, `disk not connected: ${disk.real} is empty`, current ? undefined : insist);
  }
  if (!bound || isForced(intent)) return undefined;

  const remedy = `To catalog that in its place, run ${updateCommand(owner.name, ' --force')}.`;
  if (!isBoundDisk) {
    if (bound.ownMount && !disk.binding.ownMount) {
      return offline(current, `disk not connected: nothing is mounted at ${disk.real}`, remedy);
    }
    // When many discs share a drive, each catalog would otherwise describe the one disc that is in it.
    if (spec.sharesSource && !isNamed(intent)) return offline(current, `another disk is at ${disk.real}`);
    const disks = `${describeDisk(disk.binding)}, not ${describeDisk(bound)}`;
    return offline(current, `another disk is at ${disk.real}: ${disks}`, remedy);
  }

  // It is the right disk, but another folder of it. If the path has changed, the user has changed the source.
  // If the path is the same, a bind mount is missing.
  const lastPath = index?.checked?.root ?? current.root;
  const hasNewPath = lastPath !== undefined && lastPath !== disk.real;
  if (hasNewPath || index?.checked?.refused) return undefined;
  return offline(current, `${disk.real} is now the folder ${disk.binding.path} of its disk, not ${bound.path}`, remedy);
}

/** Whether a scan is due although nobody has asked for one. */
function planRefresh(
  { spec, owner }: CatalogPart,
  { index, now, scannedDuring }: CatalogObservation,
  current: ScanRecord,
  disk: FoundDisk,
): ScanPlan {
  const lastCheck: Check = index?.checked ?? current;
  const hasNewSource = current.binding?.path !== disk.binding.path && lastCheck.root !== disk.real;
  if (hasNewSource || lastCheck.rulesHash !== rulesHashOf(spec)) return { cause: CHANGED_SPEC };
  if (spec.refresh === 'onConnect' && scannedDuring !== disk.connection) {
    return { cause: { reason: 'its disk was connected' } };
  }
  const period = parseDuration(spec.refresh);
  const age = now - lastCheck.at;
  if (period !== undefined && age < -CLOCK_SLACK_MS) return { cause: { reason: 'the clock was set back' } };
  if (period !== undefined && age >= period) return { cause: { reason: `last scanned ${formatDuration(age)} ago` } };
  const refused = lastCheck.root === disk.real ? lastCheck.refused : undefined;
  const dueIn = period && period - age;
  if (refused) return { obstacle: scanRefusal(owner.name, refused), dueIn };
  // The source may be a link to a disk, or a folder that a disk fills in some way that the mount table does not show.
  const isEmptied = disk.bare && current.entries > 0;
  return { obstacle: isEmptied ? offline(current, `disk not connected: ${disk.real} is empty`) : undefined, dueIn };
}
