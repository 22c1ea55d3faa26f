import { basename } from 'node:path';
import { digest } from '../base/digest.ts';
import { AlcoveError } from '../base/error.ts';
import { resolveLocally } from '../base/local-path.ts';
import type { Paths } from '../base/paths.ts';
import { printable } from '../base/quoting.ts';
import { labelOf, sameResource } from '../base/resource-ref.ts';
import type { KindName } from '../manifests/resource.ts';
import { makeResource } from '../manifests/validate.ts';
import { readInventory } from '../store/inventory.ts';
import { declaredResourcesWith } from './desired/declare.ts';
import { kindOf } from './desired/expand.ts';
import type { OwnMount } from './machine/own-mounts.ts';
import { mountsOfStore } from './parts/mount.ts';
import { reconcile } from './reconcile.ts';
import { ONE_OFF } from './desired/records.ts';
import type { Report } from './report.ts';
import { probeMachine } from './machine/probe.ts';

/**
 * Mounts a resource that has no manifest, and returns once it answers; a failure is thrown, and leaves nothing behind.
 * `spec` is as it would be typed, and its relative paths start from the working folder. `path` is the absolute mount point.
 */
export async function mountOnce(paths: Paths, kind: KindName, spec: object, path: string): Promise<Report> {
  const name = `${[...printable(basename(path)).replace(/[:\\]/g, '_')].slice(0, 40).join('')}@${digest(path).slice(0, 6)}`;
  const resource = makeResource(kind, name, { mount: path, ...spec }, { home: paths.home });
  const declared = { source: ONE_OFF, resources: [resource], partial: true };
  const [fault] = kindOf(resource).check?.(resource, declaredResourcesWith(paths, declared)) ?? [];
  if (fault) throw new AlcoveError('bad-input', fault.message, fault);
  const present = await ownMountAt(paths, path);
  if (present)
    throw new AlcoveError('refused', `${labelOf(present.owner)} is already mounted on ${path}`, {
      remedy: 'Unmount it first.',
    });

  const report = await reconcile(paths, { goal: 'apply', declared });
  // It may have been unmounted again already, which is no failure.
  const wasMounted = report.changes.some((change) => change.action === 'mount' && sameResource(change, resource));
  if (report.errors.length === 0 && (wasMounted || (await ownMountAt(paths, path)))) return report;
  await reconcile(paths, { goal: 'remove', resources: [resource] });
  throw AlcoveError.from(
    report.errors[0] ?? {
      code: 'refused',
      message: `can't mount on ${path}: ${report.waiting[0]?.reason ?? 'it went away at once'}`,
    },
  );
}

/** Takes a one-off mount away, with its folder if Alcove made that. */
export async function unmountOnce(paths: Paths, path: string): Promise<Report> {
  const own = await ownMountAt(paths, path);
  if (!own)
    throw new AlcoveError('not-found', `Alcove has nothing mounted on ${path}`, {
      remedy: '`alcove status` lists its mounts.',
    });
  const record = readInventory(paths).resources.find((each) => sameResource(each, own.owner));
  if (record && record.source !== ONE_OFF) {
    throw new AlcoveError('refused', `${path} is the mount of ${labelOf(record)}, which ${record.source} declares`, {
      remedy: '`alcove down NAME` takes it down, and `alcove rm NAME` removes it.',
    });
  }
  const report = await reconcile(paths, { goal: 'remove', resources: [own.owner] });
  if (report.errors[0]) throw AlcoveError.from(report.errors[0]);
  return report;
}

/** The mount of this data folder that is on an absolute path, dead or alive. */
export async function ownMountAt(paths: Paths, path: string): Promise<OwnMount | undefined> {
  const machine = probeMachine(paths);
  const at = (real: string): OwnMount | undefined =>
    mountsOfStore(machine).findLast(({ mount }) => mount.path === real);
  return at(resolveLocally(path, machine.mounts).path) ?? at((await machine.probe(path)).real);
}
