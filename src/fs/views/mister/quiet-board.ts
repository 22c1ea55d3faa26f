import { setTimeout as sleep } from 'node:timers/promises';
import { playsFrom } from '../../../mister/folder-names.ts';
import { loadedCore, MENU } from '../../../mister/loaded-core.ts';

/** A launcher loads its game right after the core, perhaps before the view watches the games folder. */
const CORE_START_MS = 3000;
const POLL_MS = 2000;

/**
 * Returns a function that waits until the view of the games folder `serves` would see a game being loaded. That is not so
 * just after its start, nor while a core runs that loads from another folder.
 */
export function quietBoard(misterRoot: string, serves: string): (signal: AbortSignal) => Promise<void> {
  const watchesFrom = performance.now() + CORE_START_MS;
  const isOtherCoreLoaded = async (): Promise<boolean> => {
    const loaded = await loadedCore(misterRoot);
    return !['', MENU].includes(loaded.name) && !playsFrom(loaded, serves);
  };
  return async (signal) => {
    while (performance.now() < watchesFrom || (await isOtherCoreLoaded())) {
      await sleep(POLL_MS, undefined, { signal, ref: false });
    }
  };
}
