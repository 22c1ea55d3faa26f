import { dirname } from 'node:path';
import { causeOfCode, type Problem } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { ALCOVE_FS, type Mount, mountHolding } from '../../base/mount-table.ts';
import { viewMountedAt } from '../../base/same-place.ts';
import type { PathFacts } from '../../indexers/path-facts.ts';
import type { MachineProbe } from '../machine/probe.ts';

export interface MountPoint {
  real: string;
  /** The topmost mount that is exactly on the point. */
  occupant?: Mount;
  /** A mount of Alcove's that the point lies inside. */
  host?: Mount;
  /** Undefined while a mount of Alcove's covers the folder. */
  facts?: PathFacts;
}

export async function lookAtMountPoint(path: string, machine: MachineProbe): Promise<MountPoint> {
  // Alcove's own mounts are not entered: a dead one would fail the probe, and a live one would cost a process.
  const local = resolveLocally(path, machine.mounts).path;
  const view = viewMountedAt(machine.mounts, local);
  const isCovered = view !== undefined || mountHolding(machine.mounts, local)?.type === ALCOVE_FS;
  const facts = isCovered ? undefined : await machine.probe(path);
  const real = facts?.real ?? local;
  const mount = mountHolding(machine.mounts, real);
  const parent = mountHolding(machine.mounts, dirname(real));
  return {
    real,
    facts,
    occupant: mount?.path === real ? mount : view,
    host: parent?.type === ALCOVE_FS ? parent : undefined,
  };
}

/** Why nothing may be mounted there. A mount never hides files unless it is asked to. */
export function mountRefusal({ real, occupant, host, facts }: MountPoint, mayHide: boolean): Problem | undefined {
  const refuse = (cause: string, remedy = 'Choose another folder.'): Problem => ({
    code: 'refused',
    message: `can't mount on ${real}: ${cause}`,
    remedy,
  });
  if (occupant) {
    // For one of Alcove's own mounts, only the resource's label is shown.
    const name = occupant.source.replace(/^alcove:([^:]+):.*/, '$1');
    return refuse(`${name} is mounted there`, 'Choose another folder, or unmount that first.');
  }
  if (host) return refuse(`it lies inside the mount on ${host.path}`);
  if (!facts || facts.error === 'ENOENT') return undefined;
  if (facts.error) return refuse(causeOfCode(facts.error));
  if (facts.type !== 'dir') return refuse('it is not a folder');
  if (facts.empty || mayHide) return undefined;
  return refuse(
    'the folder is not empty, and its files would be hidden',
    'Choose an empty folder, or write mount: { path: …, nonEmpty: true }.',
  );
}
