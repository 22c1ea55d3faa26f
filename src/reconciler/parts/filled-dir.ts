import { isBare } from '../../indexers/database/bare-dirs.ts';
import type { World } from '../world.ts';

/** The first of the folders that gave the last scan nothing and hold something now. A share that does not answer is still away. */
export async function filledDir(bare: string[], world: World): Promise<string | undefined> {
  const facts = await Promise.all(bare.map((dir) => world.probe(dir).catch(() => undefined)));
  return bare.find((_dir, at) => facts[at] && !isBare(facts[at]));
}
