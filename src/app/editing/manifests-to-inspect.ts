import { type CheckedManifests, chosenManifests, readDeclared } from '../../reconciler/desired/declare.ts';
import { checkoutsInForce } from '../../reconciler/watch/checkout.ts';
import { readSources } from '../../reconciler/watch/source-status.ts';
import { readInventory } from '../../store/inventory.ts';
import type { OperationContext } from '../operation.ts';
import { announceWarnings } from './manifest-warnings.ts';

/**
 * The manifests for an operation that changes nothing. They are those that `apply` would read, or, on a machine that
 * has none because `watch --git` runs it, the commit in force. Only `watch` may apply that: it alone knows whether the
 * checkout is complete.
 */
export function manifestsToInspect(context: OperationContext, file?: string, force = false): CheckedManifests {
  const manifests = localOrInForce(context, file, force);
  announceWarnings(context, manifests.warnings);
  return manifests;
}

function localOrInForce(context: OperationContext, file: string | undefined, force: boolean): CheckedManifests {
  const { paths, cwd, emit } = context;
  const local = chosenManifests(paths, file, force, { cwd });
  if (file !== undefined || local.found !== 'nothing') return local;
  if (Object.hasOwn(readInventory(paths).sources, local.path)) return local;

  const checkouts = checkoutsInForce(paths);
  const watched = checkouts.filter(({ isWatched }) => isWatched);
  const [checkout, anotherCheckout] = watched.length > 0 ? watched : checkouts;
  if (!checkout || anotherCheckout) return local;
  const { source, commit } = checkout;
  const manifests = readDeclared(paths, checkout.manifests, { source });
  if (manifests.found === 'nothing') return local;

  emit({ type: 'note', text: `These are the manifests in force: commit ${commit.slice(0, 12)} of ${source}.` });
  if (readSources(paths).some((status) => status.source === source && status.refused)) {
    emit({ type: 'warning', text: '`watch` has refused a newer commit; `alcove status` says why' });
  }
  return { ...manifests, declared: { ...manifests.declared, commit } };
}
