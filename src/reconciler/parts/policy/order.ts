// Turns a policy's spec into what its jobs need, from the catalogs' heads and the mount table.
import type { Mount } from '../../../base/mount-table.ts';
import type { Paths } from '../../../base/paths.ts';
import { formatDuration, parseDuration } from '../../../base/quantities.ts';
import { selects, splitIndexPath } from '../../../base/resource-ref.ts';
import type { KnownDisk, PolicyDisk, PolicyOrder } from '../../../indexers/copies/policy.ts';
import { missingLayer } from '../../../indexers/disks/backing.ts';
import { locateCatalog } from '../../../indexers/disks/locate.ts';
import { type IndexPath, pickIndexPaths } from '../../../reports/browse/index-path.ts';
import { isScanIntact, listIndexes, type StoredIndex } from '../../../store/indexes.ts';
import { CLOCK_SLACK_MS } from '../../machine/probe.ts';
import type { DeclaredCatalog, PolicyPartSpec } from './spec.ts';

export interface PolicySituation {
  order: PolicyOrder;
  /** Why the policy can't be met, whatever the copies. */
  obstacles: string[];
  /** The disks of `fill` that have no scan yet. */
  unscanned: string[];
}

/** The catalogs that have a scan which can be read. */
export function usableCatalogs(paths: Paths): StoredIndex[] {
  return listIndexes(paths, () => undefined).filter(
    ({ kind, folder, scans: [current] }) => kind === 'Catalog' && current && isScanIntact(folder, current),
  );
}

/** A pool that has lost one of its disks is not connected: what is written there would go to the wrong place. */
export function knownDisk(index: StoredIndex, mounts: Mount[]): KnownDisk {
  const root = locateCatalog(index, mounts);
  const binding = index.scans[0]?.binding;
  const isWhole = root !== undefined && binding !== undefined && !missingLayer(binding, root, mounts);
  return { index, root: isWhole ? root : undefined };
}

export function situationOf(spec: PolicyPartSpec, paths: Paths, mounts: Mount[], now: number): PolicySituation {
  const usable = usableCatalogs(paths);
  const usableByName = new Map(usable.map((index) => [index.name, index]));
  const isToFill = (catalog: DeclaredCatalog): boolean =>
    !catalog.suspend && spec.fill.some((selector) => selects(selector, catalog));
  const period = spec.verifiedWithin === undefined ? undefined : parseDuration(spec.verifiedWithin);

  const disks = spec.catalogs.flatMap((catalog): PolicyDisk[] => {
    const index = usableByName.get(catalog.name);
    if (!index) return [];
    const hash = catalog.hash === 'none' ? undefined : catalog.hash;
    const fill = isToFill(catalog) && index.scans[0]?.binding ? { hash, ignore: catalog.ignore } : undefined;
    return [{ ...knownDisk(index, mounts), distrust: distrustOf(index, period, now), fill }];
  });
  const require = Object.entries(spec.require).map(([selector, copies]) => {
    const names = spec.catalogs.filter((catalog) => selects(selector, catalog)).map(({ name }) => name);
    return { selector, copies, names };
  });
  const unscanned = spec.catalogs.filter((each) => isToFill(each) && !usableByName.has(each.name));
  const { places, obstacles } = placesOf(spec, usable);
  return {
    order: { places, copies: spec.copies, require, disks },
    obstacles,
    unscanned: unscanned.map(({ name }) => name),
  };
}

function placesOf(spec: PolicyPartSpec, usable: StoredIndex[]): { places: IndexPath[]; obstacles: string[] } {
  const places: IndexPath[] = [];
  const obstacles = new Set<string>();
  for (const text of spec.files) {
    const { selector } = splitIndexPath(text);
    const stored = usable.filter((index) => selects(selector, index));
    const declared = spec.catalogs.filter((catalog) => selects(selector, catalog));
    if (stored.length > 0) places.push(...pickIndexPaths(stored, [text]));
    else if (declared.length === 0) obstacles.add(`no catalog matches ${selector}`);
    for (const { name } of declared) {
      if (!stored.some((index) => index.name === name)) obstacles.add(`${name} has no scan yet`);
    }
  }
  return { places, obstacles: [...obstacles] };
}

/** A disk is known to differ from its catalog, and nobody knows in which files, or it has gone unread for too long. */
function distrustOf(index: StoredIndex, period: number | undefined, now: number): PolicyDisk['distrust'] {
  const { found, checked, scans } = index;
  if (checked?.refused) return { action: 'update', why: 'most of its files seem to be gone' };
  const isRescanned = found !== undefined && (checked?.at ?? scans[0]?.at ?? 0) > found.at;
  if (found && !isRescanned && found.missing + found.edited > 0) {
    return { action: 'update', why: 'its last verify found files missing or edited' };
  }
  if (found?.unreadable) return { action: 'verify', why: 'its last verify could not read some files' };
  if (period === undefined) return undefined;
  const readAt = lastReadOf(index);
  if (readAt === undefined) return { action: 'verify', why: 'it has never been verified' };
  const age = now - readAt;
  if (age < -CLOCK_SLACK_MS) return { action: 'verify', why: 'its last verify is dated in the future' };
  return age < period ? undefined : { action: 'verify', why: `it was last read over ${formatDuration(period)} ago` };
}

/** Every file has been read since this time: by a whole `verify`, or else when it was first hashed. */
function lastReadOf({ scans: [current] }: StoredIndex): number | undefined {
  const times = [current?.verified, current?.hashedSince].filter((time) => time !== undefined);
  return times.length > 0 ? Math.max(...times) : undefined;
}
