import type { MetadataSpec } from '../indexers/metadata/metadata-files.ts';
import { onBoard } from './games-folders.ts';

/** The folder on the card whose DATs serve every core. */
export function cardMetadataFolder(misterRoot: string): string {
  return `${misterRoot}/media/fat/alcove/metadata`;
}

/** Where the view of a core's games folder looks for metadata. `declared` is its manifest's `metadata`. */
export function coreMetadata(
  declared: readonly string[] | undefined,
  source: string,
  misterRoot: string,
): Pick<MetadataSpec, 'metadata' | 'isDefaultMetadata'> {
  if (declared) return { metadata: declared.map((folder) => onBoard(folder, misterRoot)) };
  return { metadata: [source, cardMetadataFolder(misterRoot)], isDefaultMetadata: true };
}
