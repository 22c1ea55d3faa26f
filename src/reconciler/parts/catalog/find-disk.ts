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

/** A folder that is where a catalog's source should be. It may yet be the wrong one. */
export interface FoundDisk {
  is: 'found';
  real: string;
  binding: Binding;
  connection: string;
  /** Empty, with nothing mounted on it: what an unplugged disk leaves behind. */
  bare: boolean;
}

/** `why` is missing where the disk is simply not connected. */
export type DiskObservation = FoundDisk | { is: 'absent'; why?: string } | { is: 'no-source' };

type Source = CatalogPartSpec['source'];

/** Looks where the source says. Without one, looks for the disk that the catalog is bound to. */
export async function findDisk(
  source: Source,
  index: StoredIndex | undefined,
  machine: MachineProbe,
): Promise<DiskObservation> {
  if (typeof source === 'string') return lookAt(source, machine);
  const scan = index?.scans[0];
  if (source === undefined) {
    if (!scan?.binding) return { is: 'no-source' };
    const path = locateBinding(scan.binding, machine.mounts, index!.checked?.root ?? scan.root);
    return path === undefined ? { is: 'absent' } : lookAt(path, machine);
  }
  const inside = join('/', source.path ?? '');
  const paths = machine.mounts.flatMap((mount) => {
    const path = isNamed(mount, source) && placeOn(mount, inside, machine.mounts);
    return path ? { path, mount } : [];
  });
  const bound = paths.find(({ mount }) => scan?.binding && isSameDisk(scan.binding, identityOf(mount)));
  if (!bound && new Set(paths.map(({ mount }) => mount.device)).size > 1) {
    return { is: 'absent', why: `several disks answer to ${source.uuid ?? source.label}` };
  }
  const place = bound ?? paths[0];
  if (!place) return { is: 'absent' };
  const seen = await lookAt(place.path, machine);
  return seen.is === 'absent' ? { is: 'absent', why: seen.why ?? `the disk has no folder ${source.path}` } : seen;
}

function isNamed(mount: Mount, { uuid, label }: Exclude<Source, string | undefined>): boolean {
  if (mount.type === ALCOVE_FS || (mount.source !== label && !blockDeviceOf(mount))) return false;
  const disk = identityOf(mount);
  return (uuid === undefined || hasUuid(disk, uuid)) && (label === undefined || disk.label === label);
}

/** A btrfs disk is often mounted by a subvolume, which is then all that its user knows as the disk. */
function placeOn(mount: Mount, inside: string, mounts: Mount[]): string | undefined {
  const isSubvolume = mount.options.includes(`subvol=${mount.root}`) && !isWithin(inside, mount.root);
  return shownAt(mount, isSubvolume ? join(mount.root, inside) : inside, mounts);
}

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
