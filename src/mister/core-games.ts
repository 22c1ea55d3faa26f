import type { SourceSpec } from '../indexers/games/source-tree.ts';
import { EVERY_CORE } from './core-folders.ts';
import { folderNames, sameName } from './folder-names.ts';

/** Where a collection's games are on a MiSTer, and how its view reads them. */
export interface CoreGames extends Omit<SourceSpec, 'source'> {
  collection: string;
  /** The name of the games folder. */
  folder: string;
  /** Its path, where a manifest gives one. */
  games?: string;
}

type DeclaredCore = Omit<CoreGames, 'collection' | 'folder'> & { core: string; collection?: string };

/** Undefined if none of these cores shows the collection. One that is named comes before "*". */
export function gamesOfCollection(collection: string, cores: DeclaredCore[]): CoreGames | undefined {
  const shown = cores.flatMap(({ core, collection: renamed, games, recursive, archives, ignore }) => {
    const folders = core === EVERY_CORE ? [collection] : folderNames(core);
    // A manifest's `collection` renames only the core's main folder.
    const collectionOf = (folder: string, at: number): string => (at === 0 && renamed ? renamed : folder);
    return folders
      .filter((folder, at) => sameName(collectionOf(folder, at), collection))
      .map((folder) => ({ core, collection, folder, games, recursive, archives, ignore }));
  });
  return shown.find(({ core }) => core !== EVERY_CORE) ?? shown[0];
}
