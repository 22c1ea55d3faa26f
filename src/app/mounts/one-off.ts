// A one-off mount is a resource with no manifest. It lasts until it is unmounted or the machine restarts.
import { basename } from 'node:path';
import { digest } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import type { Paths } from '../../base/paths.ts';
import { printable, shellWord } from '../../base/quoting.ts';
import { labelOf, sameResource } from '../../base/resource-ref.ts';
import type { KindName, Resource } from '../../manifests/resource.ts';
import { makeResource } from '../../manifests/validate.ts';
import { declaredResourcesWith } from '../../reconciler/desired/declare.ts';
import { kindOf } from '../../reconciler/desired/expand.ts';
import { ONE_OFF } from '../../reconciler/desired/records.ts';
import type { OwnMount } from '../../reconciler/machine/own-mounts.ts';
import { probeMachine } from '../../reconciler/machine/probe.ts';
import { mountsOfStore } from '../../reconciler/parts/mount.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import type { Report } from '../../reconciler/report.ts';
import { readInventory } from '../../store/inventory.ts';
import type { OperationContext } from '../operation.ts';
import { runRequest } from '../reconcile/run-request.ts';

/** How many characters of the mount point's name go into the resource's name. */
const NAME_LENGTH = 40;

/**
 * Mounts on the absolute `path`, and returns once the mount answers. A failure is thrown, and leaves nothing behind.
 * `spec` is written as in a manifest, and its relative paths count from `context.cwd`.
 */
export async function mountOnce(
  context: OperationContext,
  kind: KindName,
  spec: object,
  path: string,
): Promise<Report> {
  const { paths, cwd } = context;
  const resource = makeResource(kind, nameFor(path), { mount: path, ...spec }, { home: paths.home, folder: cwd });
  const declared = { source: ONE_OFF, resources: [resource], partial: true };
  const [fault] = kindOf(resource).check?.(resource, declaredResourcesWith(paths, declared)) ?? [];
  if (fault) throw new AlcoveError('bad-input', fault.message, fault);
  const present = await ownMountAt(paths, path);
  if (present) {
    throw new AlcoveError('refused', `${labelOf(present.owner)} is already mounted on ${path}`, {
      remedy: 'Unmount it first.',
    });
  }

  try {
    const report = await runRequest(context, { goal: 'apply', declared });
    await checkMounted(paths, report, resource, path);
    return report;
  } catch (error) {
    // This takes no signal, so that a cancelled mount is cleaned up too.
    await reconcile(paths, { goal: 'remove', resources: [resource] });
    throw error;
  }
}

/** The hash keeps apart two mount points that have the same name. */
function nameFor(path: string): string {
  const characters = [...printable(basename(path)).replace(/[:\\]/g, '_')];
  return `${characters.slice(0, NAME_LENGTH).join('')}@${digest(path).slice(0, 6)}`;
}

async function checkMounted(paths: Paths, report: Report, resource: Resource, path: string): Promise<void> {
  if (report.errors[0]) throw AlcoveError.from(report.errors[0]);
  // Somebody may have unmounted it again already, which is not a failure.
  const wasMounted = report.changes.some((change) => change.role === 'start' && sameResource(change, resource));
  if (wasMounted || (await ownMountAt(paths, path))) return;
  throw new AlcoveError('refused', `can't mount on ${path}: ${report.waiting[0]?.reason ?? 'it went away at once'}`);
}

/** Takes a one-off mount away, with its folder if Alcove made that. */
export async function unmountOnce(context: OperationContext, path: string): Promise<Report> {
  const own = await ownMountAt(context.paths, path);
  if (!own) {
    throw new AlcoveError('not-found', `Alcove has nothing mounted on ${path}`, {
      remedy: '`alcove status` lists its mounts.',
    });
  }
  const record = readInventory(context.paths).resources.find((each) => sameResource(each, own.owner));
  if (record && record.source !== ONE_OFF) {
    const name = shellWord(labelOf(record));
    throw new AlcoveError('refused', `${path} is the mount of ${labelOf(record)}, which ${record.source} declares`, {
      remedy: `\`alcove down ${name}\` takes it down, and \`alcove rm ${name}\` removes it.`,
    });
  }
  const report = await runRequest(context, { goal: 'remove', resources: [own.owner] });
  if (report.errors[0]) throw AlcoveError.from(report.errors[0]);
  return report;
}

/** The mount of this data folder that is on an absolute path, whether or not its worker still runs. */
export async function ownMountAt(paths: Paths, path: string): Promise<OwnMount | undefined> {
  const machine = probeMachine(paths);
  const mountAt = (real: string): OwnMount | undefined =>
    mountsOfStore(machine).findLast(({ mount }) => mount.path === real);
  // The probe is a job, so it is used only if following the links on local disks finds nothing.
  return mountAt(resolveLocally(path, machine.mounts).path) ?? mountAt((await machine.probe(path)).real);
}
