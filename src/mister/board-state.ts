import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Paths } from '../base/paths.ts';
import { sameName } from './folder-names.ts';
import { coreFiles, loadedCore } from './loaded-core.ts';
import { clearPlaying, isBeingLaunched, type Playing, playingFile, readPlaying } from './now-playing.ts';

/** Catches what a watch missed, and folders that were not there to be watched. */
const POLL_MS = 1000;

/** Tells `listener` the loaded core and its game, empty where unknown: first before this resolves, then at each change. */
export async function followBoard(
  paths: Paths,
  listener: (state: Playing) => void,
  onError: (error: unknown) => void,
): Promise<() => void> {
  const file = playingFile(paths);
  let reported: Playing | undefined;
  const check = async (): Promise<void> => {
    const core = (await loadedCore(paths.misterRoot)).name;
    const playing = readPlaying(file);
    const isOfCore = playing !== undefined && sameName(playing.core, core);
    // Otherwise the old game would reappear when its core is next loaded.
    if (playing && !isOfCore && !isBeingLaunched(playing)) clearPlaying(file);
    const game = isOfCore ? playing.game : '';
    if (core === reported?.core && game === reported.game) return;
    reported = { core, game };
    listener(reported);
  };
  let lastCheck = Promise.resolve();
  const queueCheck = (): void => {
    lastCheck = lastCheck.then(check).catch(onError);
  };

  // Not chokidar, which would cost a worker more memory than the link itself.
  const watchers = [coreFiles(paths.misterRoot)[0], file]
    .filter((path) => fs.existsSync(dirname(path)))
    .map((path) =>
      fs
        .watch(dirname(path), (_event, name) => {
          if (path.endsWith(`/${name}`)) queueCheck();
        })
        .on('error', onError),
    );
  const timer = setInterval(queueCheck, POLL_MS);
  queueCheck();
  await lastCheck;
  return () => {
    clearInterval(timer);
    for (const watcher of watchers) watcher.close();
  };
}
