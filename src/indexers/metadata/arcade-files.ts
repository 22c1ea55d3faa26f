import type { Game } from '../games/library.ts';
import { realPathIn } from '../games/source-tree.ts';
import type { MetadataSpec } from './metadata-files.ts';

/** The real paths of the `.mra` files among the games, by position. Each describes itself, unless `metadata` is off. */
export function arcadeFilesOf({ metadata }: MetadataSpec, games: readonly Game[]): Map<number, string> {
  const files = new Map<number, string>();
  if (!metadata?.length) return files;
  games.forEach(({ name, folder, packed }, position) => {
    if (!packed && /\.mra$/i.test(name)) files.set(position, realPathIn(folder, name));
  });
  return files;
}
