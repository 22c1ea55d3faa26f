import type { Paths } from '../../base/paths.ts';
import { libraryOf } from '../../fs/views/facets/library.ts';
import { matchImports } from '../../fs/views/facets/report.ts';
import { scanSource } from '../../indexers/games/source-tree.ts';
import type { CoreGames } from '../../mister/core-games.ts';
import { playsFrom } from '../../mister/folder-names.ts';
import { findGamesFolder, onBoard } from '../../mister/games-folders.ts';
import { loadedCore } from '../../mister/loaded-core.ts';
import { localDisks } from '../../mister/local-disks.ts';
import { serveJob } from '../serve-job.ts';

// Counts the imported rows that match a core's games. A core's view does this itself, but has no worker while the core is
// not loaded, as when Alcove_Status runs from the menu.
export default serveJob(async ({ paths, core }: { paths: Paths; core: CoreGames }, onProgress) => {
  const { misterRoot } = paths;
  // The loaded core's view counts for itself, and might take this scan's reading of a cue sheet for a play.
  if (playsFrom(await loadedCore(misterRoot), core.folder)) return;
  const disks = localDisks(misterRoot);
  const source = core.games === undefined ? await findGamesFolder(core.folder, disks) : onBoard(core.games, misterRoot);
  if (source === undefined) return;
  const spec = { ...core, source, refine: false };
  let done = 0;
  const onFolder = (): void => onProgress({ activity: 'scanning', done: ++done, unit: 'entries' });
  const { root, warnings } = await scanSource(spec, { onFolder });
  if (warnings.length === 0) matchImports(paths, spec, libraryOf(root, spec));
});
