// Where a playlist's copies are to go now, if their disk is there.
import { dirname } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { causeOfCode } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { ALCOVE_FS, type Mount, mountHolding } from '../../../base/mount-table.ts';
import { isPulledOut, MEDIA_FOLDERS } from '../../../indexers/disks/block-device.ts';
import { describeDisk, isLookalike, isSameDisk } from '../../../indexers/disks/identity.ts';
import { bindingAt, connectionAt, locateBinding } from '../../../indexers/disks/locate.ts';
import { locateNamedDisk } from '../../../indexers/disks/named-disk.ts';
import type { PathFacts } from '../../../indexers/path-facts.ts';
import type { Binding } from '../../../store/catalog/records.ts';
import type { CopyTarget } from '../../../store/copy-targets.ts';
import type { MachineProbe } from '../../machine/probe.ts';

/** The folder itself need not exist yet. */
export interface FoundTarget {
  is: 'found';
  real: string;
  binding: Binding;
  /** Changes each time that the disk is connected. */
  connection: string;
  /** It looks like what an unplugged disk leaves behind. */
  isVacant: boolean;
}

/** With `canBind`, the user may overrule it. */
export type TargetObservation = FoundTarget | { is: 'absent'; why: string; canBind?: true };

/** `rebind` accepts another disk than the bound one. */
export async function findTarget(
  target: CopyTarget,
  bound: Binding | undefined,
  rebind: boolean,
  machine: MachineProbe,
): Promise<TargetObservation> {
  const here = typeof target === 'string' ? await lookAt(target, machine) : await lookAtNamed(target, bound, machine);
  if (!bound) {
    if (here.is !== 'found' || !here.isVacant || rebind) return here;
    return { is: 'absent', why: `no disk is mounted at ${here.real}`, canBind: true };
  }
  if (here.is === 'found' && isBoundPlace(bound, here)) return here;
  const isOtherDisk = here.is === 'found' && !here.isVacant;
  if (isOtherDisk && rebind) return here;

  // A stick is mounted as `USB1` when another has taken `USB`.
  const isUnmistakable = typeof target === 'string' && bound.ownMount && (bound.uuid ?? bound.fsid) !== undefined;
  const elsewhere = isUnmistakable ? locateBinding(bound, machine.mounts) : undefined;
  const there = elsewhere === undefined ? undefined : await lookAt(elsewhere, machine);
  if (there?.is === 'found' && isBoundPlace(bound, there)) return there;

  if (here.is !== 'found') return here;
  if (!isOtherDisk) return { is: 'absent', why: `the disk for ${here.real}, ${describeDisk(bound)}, is not connected` };
  const why = `${here.real} is on ${describeDisk(here.binding)}, and the copies belong on ${describeDisk(bound)}`;
  return { is: 'absent', why, canBind: true };
}

function isBoundPlace(bound: Binding, { binding, isVacant }: FoundTarget): boolean {
  if (!isSameDisk(bound, binding) || isLookalike(bound, binding)) return false;
  // A bind mount that is missing leaves an empty folder, perhaps on the same disk.
  return bound.path === binding.path || !isVacant;
}

async function lookAtNamed(
  name: Exclude<CopyTarget, string>,
  bound: Binding | undefined,
  machine: MachineProbe,
): Promise<TargetObservation> {
  const { path, why } = locateNamedDisk(name, bound, machine.mounts);
  if (path === undefined) return { is: 'absent', why: why ?? `the disk ${name.label ?? name.uuid} is not connected` };
  const here = await lookAt(path, machine);
  if (here.is !== 'found') return here;
  const isOnDisk = mountHolding(machine.mounts, here.real) === mountHolding(machine.mounts, path);
  return isOnDisk ? { ...here, isVacant: false } : { is: 'absent', why: `${path} is a link that leads off the disk` };
}

async function lookAt(path: string, machine: MachineProbe): Promise<TargetObservation> {
  // A link may lead to where a disk would be.
  const facts = await machine.probe(resolveLocally(path, machine.mounts).path);
  const { real, type, error } = facts;
  const mount = mountHolding(machine.mounts, real);
  if (mount && isPulledOut(mount))
    return { is: 'absent', why: `disk not connected, but still mounted at ${mount.path}` };
  if (mount?.type === ALCOVE_FS) return { is: 'absent', why: `${path} lies in one of Alcove's own mounts` };
  if (error && error !== 'ENOENT') return { is: 'absent', why: `${path}: ${causeOfCode(error)}` };
  if (!error && type !== 'dir') return { is: 'absent', why: `${path} is not a folder` };
  return {
    is: 'found',
    real,
    binding: bindingAt(real, machine.mounts),
    connection: machine.once(`connection ${mount?.id}`, () => connectionAt(real, machine.mounts)),
    isVacant: await isVacant(facts, mount, machine),
  };
}

/** On the machine's own disks, an empty folder may be a mount point, and so may a missing one among the removable disks. */
async function isVacant(
  { real, type, empty }: PathFacts,
  mount: Mount | undefined,
  machine: MachineProbe,
): Promise<boolean> {
  if (type === 'dir' && (!empty || mount?.path === real)) return false;
  const media = MEDIA_FOLDERS.find((folder) => isWithin(real, folder));
  if (media !== undefined) {
    return !mount || !isWithin(mount.path, media) || (mount.path === media && mount.type === 'tmpfs');
  }
  const ownFolders = ['/', resolveLocally(machine.paths.home, machine.mounts).path];
  if (!ownFolders.some((folder) => mountHolding(machine.mounts, folder) === mount)) return false;
  if (type === 'dir') return true;
  const parent = await machine.probe(dirname(real));
  return parent.type !== 'dir' || parent.empty === true;
}
