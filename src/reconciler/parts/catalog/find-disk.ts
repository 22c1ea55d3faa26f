import { join } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { causeOf, causeOfCode } from '../../../base/error.ts';
import { ALCOVE_FS, type Mount, mountHolding } from '../../../base/mount-table.ts';
import { blockDeviceOf } from '../../../indexers/disks/block-device.ts';
import { hasUuid, identityOf, isSameDisk } from '../../../indexers/disks/identity.ts';
import { bindingAt, connectionAt, locateBinding, shownAt } from '../../../indexers/disks/locate.ts';
import type { Binding } from '../../../store/catalog/records.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { MachineProbe } from '../../machine/probe.ts';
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
}

/** `why` is missing where the disk is simply not connected. */
export type DiskObservation = FoundDisk | { is: 'absent'; why?: string } | { is: 'no-source' };

type Source = CatalogPartSpec['source'];
type DiskName = Exclude<Source, string | undefined>;

/** Looks at the source. Without a source, looks for the disk that the catalog is bound to. */
export async function findDisk(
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

/** Finds a disk by its UUID or label. If several match, only the one that the catalog is bound to is accepted. */
async function findNamedDisk(
  source: DiskName,
  binding: Binding | undefined,
  machine: MachineProbe,
): Promise<DiskObservation> {
  const inside = join('/', source.path ?? '');
  const candidates = machine.mounts.flatMap((mount) => {
    const path = hasName(mount, source) && pathOn(mount, inside, machine.mounts);
    return path ? { path, mount } : [];
  });
  const bound = candidates.find(({ mount }) => binding && isSameDisk(binding, identityOf(mount)));
  if (!bound && new Set(candidates.map(({ mount }) => mount.device)).size > 1) {
    return { is: 'absent', why: `several disks answer to ${source.uuid ?? source.label}` };
  }
  const chosen = bound ?? candidates[0];
  if (!chosen) return { is: 'absent' };
  const disk = await lookAt(chosen.path, machine);
  return disk.is === 'absent' ? { is: 'absent', why: disk.why ?? `the disk has no folder ${source.path}` } : disk;
}

function hasName(mount: Mount, { uuid, label }: DiskName): boolean {
  if (mount.type === ALCOVE_FS || (mount.source !== label && !blockDeviceOf(mount))) return false;
  const disk = identityOf(mount);
  return (uuid === undefined || hasUuid(disk, uuid)) && (label === undefined || disk.label === label);
}

/** Where a folder of the disk appears. If only a btrfs subvolume is mounted, its user thinks of that as the whole disk. */
function pathOn(mount: Mount, inside: string, mounts: Mount[]): string | undefined {
  const isSubvolume = mount.options.includes(`subvol=${mount.root}`) && !isWithin(inside, mount.root);
  return shownAt(mount, isSubvolume ? join(mount.root, inside) : inside, mounts);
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
  if (error === 'ENOENT' || error === 'ENOTDIR') return { is: 'absent' };
  if (error) return { is: 'absent', why: `${path}: ${causeOfCode(error)}` };
  if (type !== 'dir') return { is: 'absent', why: `${path} is not a folder` };
  const mount = mountHolding(machine.mounts, real);
  const bare = empty === true && mount?.path !== real;
  const connection = machine.once(`connection ${mount?.id}`, () => connectionAt(real, machine.mounts));
  return { is: 'found', real, binding: bindingAt(real, machine.mounts), connection, bare };
}
