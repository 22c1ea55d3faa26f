import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { gamesIn } from './library.ts';
import { scanSource } from './source-tree.ts';
import { systemOfView } from './systems.ts';

/** The names of the games below a folder. Throws if part of it can't be read, since absent is not empty. */
export async function gameNamesIn(source: string, onProgress: OnProgress): Promise<string[]> {
  let done = 0;
  const onFolder = (): void => onProgress({ activity: 'scanning', done: ++done, unit: 'entries' });
  const spec = { source, recursive: true, archives: false, ignore: ['lost+found'] };
  const { root, warnings } = await scanSource(spec, { onFolder });
  if (warnings[0])
    throw new AlcoveError('refused', warnings[0], { remedy: 'The last records are kept until it can be read.' });
  return gamesIn(root, [], systemOfView(spec)).map((game) => game.name);
}
