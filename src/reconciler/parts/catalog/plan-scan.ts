// Whether the disk that is there may be scanned into a catalog, and whether it should be now. Pure.
import { counted, formatCount, formatDuration, parseDuration } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import { describeDisk, isSameDisk } from '../../../indexers/disks/identity.ts';
import type { Check } from '../../../store/catalog/records.ts';
import { type Intent, SPEC_CHANGED } from '../../part.ts';
import type { FoundDisk } from './find-disk.ts';
import type { CatalogSeen } from './observe.ts';
import { type CatalogPart, rulesHashOf } from './spec.ts';

/** Clocks of two machines differ by this much without either having jumped. */
const CLOCK_SLACK_MS = 60_000;

/** Why there can be no scan. */
export interface Obstacle {
  state: 'offline' | 'waiting';
  why: string;
  remedy?: string;
}

export type ScanPlan = { scan?: string; obstacle?: Obstacle; dueIn?: number };

/** `--force` counts only for a catalog that the user has named. */
export const isForced = (intent: Intent): boolean => intent.goal === 'update' && intent.named && intent.force;

const update = (name: string, flags = ''): string => `\`alcove update ${shellWord(name)}${flags}\``;

export function scanRefusal(name: string, { dropped, of }: NonNullable<Check['refused']>): Obstacle {
  const why = `a rescan would drop ${formatCount(dropped)} of ${counted(of, 'entry', 'entries')}; the catalog is kept`;
  return { state: 'waiting', why, remedy: `If they are really gone, run ${update(name, ' --force')}.` };
}

export function planScan(part: CatalogPart, seen: CatalogSeen, intent: Intent): ScanPlan {
  const obstacle = obstacleTo(part, seen, intent);
  if (obstacle) return { obstacle };
  if (!seen.index?.scans[0]) return { scan: 'new' };
  return intent.goal === 'update' ? { scan: 'asked for' } : planRefresh(part, seen, seen.disk as FoundDisk);
}

function obstacleTo({ spec, owner }: CatalogPart, seen: CatalogSeen, intent: Intent): Obstacle | undefined {
  const { disk, index } = seen;
  const current = index?.scans[0];
  const named = intent.goal === 'update' && intent.named;
  const offline = (why: string, remedy?: string): Obstacle => {
    return { state: 'offline', why: current ? `${why}; the catalog is kept` : why, remedy };
  };
  const unbound = (why: string, flags?: string): Obstacle => {
    return { state: 'waiting', why, remedy: `With its disk connected, run \`alcove update NAME${flags ?? ''}\`.` };
  };
  if (disk.is === 'no-source')
    return unbound(current ? 'imported, with no source' : 'it has no source', ' --source PATH');
  if (!named && current && !current.binding) return unbound('imported, and not yet bound to a disk');
  if (!named && !current && spec.sharesSource) return unbound('it shares its source, and is not yet bound to a disk');
  if (disk.is === 'absent') return offline(disk.why ?? 'disk not connected');
  const known = current?.binding;
  if (known && isSameDisk(known, disk.binding) && known.path === disk.binding.path) return undefined;
  if (disk.bare && !(isForced(intent) && !current)) return offline(`disk not connected: ${disk.real} is empty`);
  if (!known || isForced(intent)) return undefined;
  const remedy = `To catalog that in its place, run ${update(owner.name, ' --force')}.`;
  if (!isSameDisk(known, disk.binding)) {
    if (known.ownMount && !disk.binding.ownMount)
      return offline(`disk not connected: nothing is mounted at ${disk.real}`, remedy);
    // Discs that share a drive would each tell of the one that is in it.
    if (spec.sharesSource && !named) return offline(`another disk is at ${disk.real}`);
    return offline(
      `another disk is at ${disk.real}: ${describeDisk(disk.binding)}, not ${describeDisk(known)}`,
      remedy,
    );
  }
  // Another folder of the same disk is a changed source only if the path has changed. Else a bind mount is missing.
  const root = index!.checked?.root ?? current.root;
  if ((root !== undefined && root !== disk.real) || index!.checked?.refused) return undefined;
  return offline(`${disk.real} is now the folder ${disk.binding.path} of its disk, not ${known.path}`, remedy);
}

function planRefresh({ spec, owner }: CatalogPart, seen: CatalogSeen, disk: FoundDisk): ScanPlan {
  const current = seen.index!.scans[0]!;
  const last: Check = seen.index!.checked ?? current;
  if (current.binding!.path !== disk.binding.path && last.root !== disk.real) return { scan: SPEC_CHANGED };
  if (last.rulesHash !== rulesHashOf(spec)) return { scan: SPEC_CHANGED };
  if (spec.refresh === 'onConnect' && seen.scannedDuring !== disk.connection) return { scan: 'its disk was connected' };
  const period = parseDuration(spec.refresh);
  const age = seen.now - last.at;
  if (period !== undefined && age < -CLOCK_SLACK_MS) return { scan: 'the clock was set back' };
  if (period !== undefined && age >= period) return { scan: `last scanned ${formatDuration(age)} ago` };
  const refused = last.root === disk.real ? last.refused : undefined;
  return { obstacle: refused && scanRefusal(owner.name, refused), dueIn: period && period - age };
}
