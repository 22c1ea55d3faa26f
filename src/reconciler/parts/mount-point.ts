import { dirname } from 'node:path';
import { causeOfCode, type Problem } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { ALCOVE_FS, type Mount, mountHolding } from '../../base/mount-table.ts';
import type { PathFacts } from '../../indexers/path-facts.ts';
import type { MachineProbe } from '../machine/probe.ts';

export interface MountPoint {
  real: string;
  /** What is mounted exactly there, on top. */
  occupant?: Mount;
  /** A mount of Alcove's that the point lies inside. */
  host?: Mount;
  /** Unknown while something of Alcove's covers the folder. */
  facts?: PathFacts;
}

export async function lookAtMountPoint(path: string, machine: MachineProbe): Promise<MountPoint> {
  // Alcove's own mounts are not entered: a dead one would fail the probe, and a live one would cost a process.
  const local = resolveLocally(path, machine.mounts).path;
  const facts = mountHolding(machine.mounts, local)?.type === ALCOVE_FS ? undefined : await machine.probe(path);
  const real = facts?.real ?? local;
  const [holder, parent] = [real, dirname(real)].map((each) => mountHolding(machine.mounts, each));
  return {
    real,
    facts,
    occupant: holder?.path === real ? holder : undefined,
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
  if (occupant)
    return refuse(
      `${occupant.source.replace(/^alcove:([^:]+):.*/, '$1')} is mounted there`,
      'Choose another folder, or unmount that first.',
    );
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
