import type { SourceSpec } from '../../../indexers/games/source-tree.ts';
import type { PackRules } from '../../../indexers/games/packs.ts';
import type { MetadataSpec } from '../../../indexers/metadata/metadata-files.ts';
import type { Specs } from '../../../base/generated/specs.ts';

type Declared = Specs['FacetView'];

/** A FacetView's spec, with the default collection filled in. */
export interface FacetViewSpec
  extends SourceSpec, MetadataSpec, PackRules, Pick<Declared, 'refine'>, Partial<Pick<Declared, 'nameTags'>> {
  collection: string;
  writable?: boolean;
  /** Of a MiSTer core's view: the name by which cores look for this games folder. */
  serves?: string;
}

/**
 * Paths are relative to the games folder; a ROM in a zip is `pack.zip/Game.nes`.
 * With `onOpen`, the view records no plays itself.
 */
export interface FacetViewHooks {
  onOpen?: (path: string) => void;
  onClose?: (path: string) => void;
  /** The view is about to open this file itself, to list what is in it. */
  onOwnOpen?: (path: string) => void;
  /** Is awaited before the view reads a game for its checksum. */
  beforeHashing?: (signal: AbortSignal) => Promise<void>;
}
