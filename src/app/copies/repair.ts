// `repair NAME` mends a resource of any kind that has a repairer. To add a kind, give it a line in REPAIRERS, and add
// its result to RepairResult: here, in library/types/copies.ts and in cli/commands/repair.ts.
import { AlcoveError } from '../../base/error.ts';
import { labelOf, type ResourceRef, selectOne, selects, splitIndexPath } from '../../base/resource-ref.ts';
import { readInventory } from '../../store/inventory.ts';
import { FLAG, inputSchema, TEXT_LIST } from '../input.ts';
import { storedIndexes } from '../operands.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { repairPlaylist } from '../playlists/repair-playlist.ts';
import type { PlaylistRepair } from '../playlists/repair-result.ts';
import { type CatalogRepair, repairCatalog } from './repair-catalog.ts';

/** `kind` tells them apart. */
export type RepairResult = CatalogRepair | PlaylistRepair;

export interface RepairRequest {
  name: string;
  /** What followed the colon in `NAME:PATH`, or `''`. */
  path: string;
  dryRun: boolean;
  /** For a playlist: take each likely match, and the matches that have these paths. */
  likely: boolean;
  accept: string[];
}

type Repairer = (request: RepairRequest, context: OperationContext) => Promise<RepairResult>;

const REPAIRERS: Partial<Record<string, Repairer>> = {
  Catalog: repairCatalog,
  Playlist: repairPlaylist,
};

export const repair = defineOperation({
  name: 'repair',
  access: 'write',
  input: inputSchema([1, 1], { dryRun: FLAG, likely: FLAG, accept: TEXT_LIST }),
  run({ args: [text = ''], dryRun = false, likely = false, accept = [] }, context): Promise<RepairResult> {
    const { selector, path } = splitIndexPath(text);
    const resource = pickResource(selector, context);
    const repairer = REPAIRERS[resource.kind];
    if (resource.kind !== 'Playlist' && (likely || accept.length > 0)) {
      throw new AlcoveError('usage', `--likely and --accept are for a playlist, and ${labelOf(resource)} is none`);
    }
    if (repairer) return repairer({ name: resource.name, path, dryRun, likely, accept }, context);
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
