import type { SourceSpec } from '../../../indexers/games/source-tree.ts';

export interface FacetViewSpec extends SourceSpec {
  collection: string;
  refine: boolean;
  /** Region and Language from the games' names, with no import. */
  nameTags?: boolean;
}

/** Paths are from the source; a ROM in a zip is `pack.zip/Game.nes`. With `onOpen`, the view records no plays itself. */
export interface FacetViewHooks {
  onOpen?: (path: string) => void;
  onClose?: (path: string) => void;
  /** The view is about to open this file for its own ends. */
  onOwnOpen?: (path: string) => void;
}
