// `repair NAME` mends a resource of any kind that has a repairer. To add a kind, give it a line in REPAIRERS, and add
// its result to RepairResult: here, in library/types/copies.ts and in cli/commands/repair.ts.
import { AlcoveError } from '../../base/error.ts';
import { labelOf, type ResourceRef, selectOne, selects } from '../../base/resource-ref.ts';
import { splitIndexPath } from '../../reports/browse/index-path.ts';
import { readInventory } from '../../store/inventory.ts';
import { FLAG, inputSchema } from '../input.ts';
import { storedIndexes } from '../operands.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { type CatalogRepair, repairCatalog } from './repair-catalog.ts';

/** `kind` tells them apart. */
export type RepairResult = CatalogRepair;

export interface RepairRequest {
  name: string;
  /** What followed the colon in `NAME:PATH`, or `''`. */
  path: string;
  dryRun: boolean;
}

type Repairer = (request: RepairRequest, context: OperationContext) => Promise<RepairResult>;

const REPAIRERS: Partial<Record<string, Repairer>> = {
  Catalog: repairCatalog,
};

export const repair = defineOperation({
  name: 'repair',
  access: 'write',
  input: inputSchema([1, 1], { dryRun: FLAG }),
  run({ args: [text = ''], dryRun = false }, context): Promise<RepairResult> {
    const { selector, path } = splitIndexPath(text);
    const resource = pickResource(selector, context);
    const repairer = REPAIRERS[resource.kind];
    if (repairer) return repairer({ name: resource.name, path, dryRun }, context);
    throw new AlcoveError('refused', `${labelOf(resource)} has nothing to repair`, {
      remedy: `Name a ${Object.keys(REPAIRERS).join(' or a ')}.`,
    });
  },
  publish: (result) => result,
});

/** A catalog that no manifest declares can be repaired too. */
function pickResource(selector: string, context: OperationContext): ResourceRef {
  const known = [...readInventory(context.paths).resources, ...storedIndexes(context)];
  const all = [...new Map(known.map((resource) => [labelOf(resource), resource])).values()];
  const repairable = all.filter((resource) => REPAIRERS[resource.kind] && selects(selector, resource));
  return selectOne(repairable.length > 0 ? repairable : all, selector);
}
