import { causeOf, causeOfCode } from '../../../base/error.ts';
import { mountHolding } from '../../../base/mount-table.ts';
import { missingLayer } from '../../../indexers/disks/backing.ts';
import { isPulledOut } from '../../../indexers/disks/block-device.ts';
import { isLookalike, isSameDisk } from '../../../indexers/disks/identity.ts';
import { bindingAt, connectionAt, locateBinding } from '../../../indexers/disks/locate.ts';
import { type DiskName, locateNamedDisk } from '../../../indexers/disks/named-disk.ts';
import type { Binding, DiskIdentity } from '../../../store/catalog/records.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { MachineProbe } from '../../machine/probe.ts';
import type { Intent } from '../../part.ts';
import { isForced } from './plan-scan.ts';
import type { CatalogPartSpec } from './spec.ts';

/** The folder that is at a catalog's source now. `plan-scan.ts` decides whether it is the right one. */
export interface FoundDisk {
  is: 'found';
  real: string;
  binding: Binding;
  /** Changes each time that the disk is connected. */
  connection: string;
  /** The folder is empty and nothing is mounted on it, which is what an unplugged disk leaves behind. */
  bare: boolean;
  /** The folder is a pool or another stacked file system, and this disk has gone from under it. */
  lacks?: DiskIdentity;
}

/** `why` is missing where the disk is simply not connected. */
export type DiskObservation = FoundDisk | { is: 'absent'; why?: string } | { is: 'no-source' };

type Source = CatalogPartSpec['source'];

/** The folder to scan into a catalog. It is at the source, unless the catalog's disk is mounted somewhere else. */
export async function findDisk(
  declared: Source,
  index: StoredIndex | undefined,
  machine: MachineProbe,
  intent: Intent,
): Promise<DiskObservation> {
  const given = intent.goal === 'update' ? intent.source : undefined;
  let disk = await lookAtSource(given ?? declared, index, machine);
  const bound = index?.scans[0]?.binding;
  if (!index || !bound) return disk;

  const isFilled = disk.is === 'found' && !disk.bare && (disk.binding.ownMount || !bound.ownMount);
  const isBoundDisk = disk.is === 'found' && isSameDisk(bound, disk.binding) && !isLookalike(bound, disk.binding);
  // With --force, the user asks for the other disk that is at the source.
  const isWanted = isBoundDisk || (isFilled && isForced(intent));
  if (typeof declared === 'string' && given === undefined && !isWanted) {
    disk = (await findElsewhere(bound, declared, index, machine)) ?? disk;
  }
  if (disk.is !== 'found' || !isSameDisk(bound, disk.binding)) return disk;
  return { ...disk, lacks: missingLayer(bound, disk.real, machine.mounts) };
}

async function findElsewhere(
  bound: Binding,
  source: string,
  { checked, scans }: StoredIndex,
  machine: MachineProbe,
): Promise<FoundDisk | undefined> {
  // A label such as `overlay` or `USB` may be any disk's. One with a slash is the address of a share.
  const isUnmistakable = (bound.uuid ?? bound.fsid) !== undefined || bound.label?.includes('/');
  const path = bound.ownMount && isUnmistakable ? locateBinding(bound, machine.mounts) : undefined;
  if (path === undefined) return undefined;
  // If the disk is where it was and the source is not, the user has pointed the catalog at another disk.
  const hasNewSource = path === (checked?.root ?? scans[0]?.root) && checked?.source !== source;
  if (hasNewSource) return undefined;
  const disk = await lookAt(path, machine);
  return disk.is === 'found' ? disk : undefined;
}

/** Without a source, this looks for the disk that the catalog is bound to. */
async function lookAtSource(
  source: Source,
  index: StoredIndex | undefined,
  machine: MachineProbe,
): Promise<DiskObservation> {
  if (typeof source === 'string') return lookAt(source, machine);
  const scan = index?.scans[0];
  if (source === undefined) {
    if (!scan?.binding) return { is: 'no-source' };
    const path = locateBinding(scan.binding, machine.mounts, index?.checked?.root ?? scan.root);
    return path === undefined ? { is: 'absent' } : lookAt(path, machine);
  }
  return findNamedDisk(source, scan?.binding, machine);
}

async function findNamedDisk(
  source: DiskName,
  binding: Binding | undefined,
  machine: MachineProbe,
): Promise<DiskObservation> {
  const { path, why } = locateNamedDisk(source, binding, machine.mounts);
  if (path === undefined) return why === undefined ? { is: 'absent' } : { is: 'absent', why };
  const disk = await lookAt(path, machine);
  return disk.is === 'absent' ? { is: 'absent', why: disk.why ?? `the disk has no folder ${source.path}` } : disk;
}

/** Observes the folder at a path, and the disk that it is on. */
export async function lookAt(path: string, machine: MachineProbe): Promise<DiskObservation> {
  let facts;
  try {
    facts = await machine.probe(path);
  } catch (error) {
    return { is: 'absent', why: causeOf(error) };
  }
  const { real, type, error, empty } = facts;
  const mount = mountHolding(machine.mounts, real);
  if (mount && isPulledOut(mount))
    return { is: 'absent', why: `disk not connected, but still mounted at ${mount.path}` };
  if (error === 'ENOENT' || error === 'ENOTDIR') return { is: 'absent' };
  if (error) return { is: 'absent', why: `${path}: ${causeOfCode(error)}` };
  if (type !== 'dir') return { is: 'absent', why: `${path} is not a folder` };
  const bare = empty === true && mount?.path !== real;
  const connection = machine.once(`connection ${mount?.id}`, () => connectionAt(real, machine.mounts));
  return { is: 'found', real, binding: bindingAt(real, machine.mounts), connection, bare };
}
