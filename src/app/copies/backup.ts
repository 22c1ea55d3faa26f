import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { labelOf, selectMany } from '../../base/resource-ref.ts';
import type { Transfer } from '../../fs/copies/transfer.ts';
import type { PolicyStatus } from '../../indexers/copies/policy.ts';
import type { Resource, ResourceOf } from '../../manifests/resource.ts';
import { declaredResourcesOf } from '../../reconciler/desired/records.ts';
import { backUp, type BackupWork, predictBackup } from '../../reconciler/parts/policy/back-up.ts';
import { describePolicy } from '../../reconciler/parts/policy/describe.ts';
import { judgementOf } from '../../reconciler/parts/policy/judgement.ts';
import { situationOf } from '../../reconciler/parts/policy/order.ts';
import { policySpecOf } from '../../reconciler/parts/policy/spec.ts';
import { readInventory } from '../../store/inventory.ts';
import { FLAG, inputSchema } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { withProgress } from '../transfer/progress.ts';
import { afterCatalogsChanged } from './after-copying.ts';

export type { Transfer };

type Policy = ResourceOf<'CopyPolicy'>;

export interface BackupResult {
  /** One for each policy and each disk that it had work for. */
  disks: (Transfer & { policy: string; name: string })[];
  /** How each policy stands afterwards. */
  policies: (PolicyStatus & { name: string; detail: string })[];
}

/** Copies what the named policies, or all, lack to the connected disks of their `fill`. */
export const backup = defineOperation({
  name: 'backup',
  access: 'write',
  input: inputSchema([0, Infinity], { dryRun: FLAG }),
  async run({ args, dryRun }, context): Promise<BackupResult> {
    const { paths, signal, emit } = context;
    const { resources } = declaredResourcesOf(paths, readInventory(paths));
    const policies = pickPolicies(resources, args, context);
    const result: BackupResult = { disks: [], policies: [] };
    for (const policy of policies) {
      const work: BackupWork = {
        paths,
        signal,
        onProgress: (disk, progress) => emit({ type: 'progress', label: disk ?? labelOf(policy), progress }),
      };
      const { disks, changed } = await (dryRun ? predictBackup : backUp)(policySpecOf(policy, resources), work);
      result.disks.push(...disks.map((disk) => ({ policy: policy.name, ...disk })));
      await afterCatalogsChanged(changed, context);
    }
    for (const policy of policies) result.policies.push(await statusOf(policy, resources, context));
    return result;
  },
  publish: (result) => result,
});

function pickPolicies(resources: readonly Resource[], names: string[], { emit }: OperationContext): Policy[] {
  const all = resources.filter((resource) => resource.kind === 'CopyPolicy');
  if (all.length === 0) {
    throw new AlcoveError('not-found', 'no copy policy has been applied', {
      remedy:
        'Declare a CopyPolicy and run `alcove apply`, or run `alcove add CopyPolicy NAME CATALOG --set fill=DISK`.',
    });
  }
  const picked = selectMany(all, names, 'copy policy');
  for (const policy of picked) if (policy.suspend) emit({ type: 'note', text: `${labelOf(policy)} is suspended.` });
  return picked.filter(({ suspend }) => !suspend);
}

async function statusOf(
  policy: Policy,
  resources: readonly Resource[],
  context: OperationContext,
): Promise<BackupResult['policies'][number]> {
  const { paths, signal } = context;
  const situation = situationOf(policySpecOf(policy, resources), paths, readMountTable(), Date.now());
  const judgement = await withProgress(labelOf(policy), context, (onProgress) =>
    judgementOf(paths, policy, situation.order, { signal, onProgress }),
  );
  if (!judgement.met) for (const text of judgement.warnings) context.emit({ type: 'warning', text });
  const { detail, policy: status } = describePolicy(policy.name, judgement, situation);
  return { name: policy.name, detail, ...status };
}
