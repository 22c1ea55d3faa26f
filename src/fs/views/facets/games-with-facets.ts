import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import type { FacetViewHooks, FacetViewSpec } from './spec.ts';
import { type TrackerContext, type ViewState, ViewStateTracker } from './view-state.ts';

/**
 * The games of a folder with their facets, favourites and recents, as its view would show them, with no mount.
 * If the folder or its `metadata` has changed, they are matched again first. No ROM is read: only stored checksums count.
 */
export async function gamesWithFacets(
  spec: FacetViewSpec,
  context: TrackerContext,
  hooks: FacetViewHooks = {},
  scanned?: GameFolder,
): Promise<ViewState & { warnings: string[] }> {
  const tracker = new ViewStateTracker(spec, context, hooks, { hashes: false, scanned });
  await tracker.refresh();
  await tracker.metadata.matched;
  const shown = await tracker.refresh();
  await tracker.metadata.stop();
  return { ...shown, warnings: tracker.warnings };
}
