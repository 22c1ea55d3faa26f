import { basename } from 'node:path';
import type { MisterCoreSpec } from '../../../base/generated/specs.ts';
import type { GamesFolder } from '../../../mister/core-folders.ts';
import { coreMetadata } from '../../../mister/core-metadata.ts';
import { folderNames, isAmong } from '../../../mister/folder-names.ts';
import type { CoreViewSpec } from './core-view.ts';

/** How a MisterCore reads one of its games folders. `importedInto` gives the files that FacetImports read for a collection. */
export function coreViewSpec(
  declared: MisterCoreSpec,
  { name, path }: GamesFolder,
  misterRoot: string,
  importedInto: (collection: string) => string[],
): CoreViewSpec {
  const { core, recursive, archives, ignore, refine, nameTags, prefer, hide, writable } = declared;
  // A core's second folder, for its discs, keeps a collection of its own.
  const isMain = isAmong(name, folderNames(core).slice(0, 1));
  const collection = (isMain && declared.collection) || basename(path);
  return {
    source: path,
    collection,
    ...coreMetadata(declared.metadata, path, misterRoot),
    importedFiles: importedInto(collection),
    recursive,
    archives,
    ignore,
    refine,
    nameTags,
    prefer,
    hide,
    writable,
    serves: name.toLowerCase(),
  };
}
