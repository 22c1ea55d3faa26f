import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Paths } from '../base/paths.ts';
import { coreFiles, loadedCore } from './loaded-core.ts';
import { clearPlaying, type Playing, playingFile, readPlaying } from './now-playing.ts';

/** Catches what a watch missed, and folders that were not there to be watched. */
const LOOK_EVERY_MS = 1000;

/** Tells `listener` the loaded core and its game, empty where unknown: first before this resolves, then at each change. */
export async function followBoard(
  paths: Paths,
  listener: (state: Playing) => void,
  onError: (error: unknown) => void,
): Promise<() => void> {
  const file = playingFile(paths);
  let told: Playing | undefined;
  const look = async (): Promise<void> => {
    const core = (await loadedCore(paths.misterRoot)).name;
    const playing = readPlaying(file);
    // Or the game would be back when its core is next loaded.
    if (playing && playing.core !== core) clearPlaying(file);
    const game = playing?.core === core ? playing.game : '';
    if (core !== told?.core || game !== told.game) listener((told = { core, game }));
  };
  let looking = Promise.resolve();
  const lookAgain = (): void => void (looking = looking.then(look).catch(onError));

  // Not chokidar, which would cost a worker more memory than the link itself.
  const watchers = [coreFiles(paths.misterRoot)[0], file]
    .filter((path) => fs.existsSync(dirname(path)))
    .map((path) =>
      fs
        .watch(dirname(path), (_event, name) => {
          if (path.endsWith(`/${name}`)) lookAgain();
        })
        .on('error', onError),
    );
  const timer = setInterval(lookAgain, LOOK_EVERY_MS);
  lookAgain();
  await looking;
  return () => {
    clearInterval(timer);
    for (const watcher of watchers) watcher.close();
  };
}
