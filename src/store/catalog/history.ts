// How a catalog's scans follow one another. All of it is pure.
import type { IndexHead, ScanRecord } from '../indexes.ts';

/** An export that is more scans behind than this is reported as diverged, although it is only older. */
const MAX_ANCESTORS = 1000;

type Ancestor = Pick<ScanRecord, 'id' | 'ancestors' | 'restates'>;

/** The `ancestors` of a scan that descends from these. */
export function ancestorsAfter(...parents: (Ancestor | undefined)[]): string[] {
  const known = parents.filter((parent) => parent !== undefined);
  const ids = [...known.map(({ id }) => id), ...known.flatMap(({ ancestors }) => ancestors ?? [])];
  return [...new Set(ids)].slice(0, MAX_ANCESTORS);
}

export function nextSerial(scans: ScanRecord[]): number {
  return Math.max(0, ...scans.map((scan) => scan.serial ?? 0)) + 1;
}

/** How the scan in an export is related to the local one. */
export function relationOf(theirs: Ancestor, ours: Ancestor | undefined): 'same' | 'later' | 'older' | 'diverged' {
  if (theirs.id === ours?.id) return 'same';
  if (!ours || theirs.ancestors?.includes(ours.id)) return 'later';
  // A verify that found nothing is not worth a conflict with a scan that was made elsewhere meanwhile.
  const isOursOnlyVerified = ours.restates !== undefined && theirs.ancestors?.includes(ours.restates);
  if (isOursOnlyVerified && !ours.ancestors?.includes(theirs.id)) return 'later';
  return ours.ancestors?.includes(theirs.id) ? 'older' : 'diverged';
}

/** The records of scans that are no longer current. Every search reads the head, so ancestors are left out to keep it small. */
export function asEarlier(scans: ScanRecord[], keep = Infinity): ScanRecord[] {
  return scans.slice(0, keep).map((scan) => ({ ...scan, ancestors: undefined }));
}

/** The scan that `undo` brings back, and the others in their new order. Undone scans go last, where `redo` finds them. */
export function stepBack(
  scans: ScanRecord[],
  redo: boolean,
  isIntact: (scan: ScanRecord) => boolean,
): { restored: ScanRecord; others: ScanRecord[] } | undefined {
  const [current, ...earlier] = scans;
  const intact = earlier.filter(isIntact);
  const restored = redo ? intact.findLast((scan) => scan.undone) : intact.find((scan) => !scan.undone);
  if (!current || !restored) return undefined;
  const rest = earlier.filter((scan) => scan !== restored);
  return { restored, others: asEarlier(redo ? [current, ...rest] : [...rest, { ...current, undone: true }]) };
}

/** When the disk was last scanned or verified. For an imported catalog, when the other tool scanned it. */
export function lastSeenOf({ scans: [current], checked, seen }: IndexHead): number | undefined {
  if (!current) return undefined;
  return Math.max(current.at, current.verified ?? 0, checked?.at ?? 0, seen ?? 0);
}
