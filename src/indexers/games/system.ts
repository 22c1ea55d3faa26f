// What differs from one MiSTer core to the next. The rows are in system-table.ts.

/** An entry of a core's menu that takes a game, as an `.mgl` file names it. */
export interface Slot {
  /** In lower case, without the dot. */
  extensions: string[];
  /** `f` loads the file into memory, and `s` mounts it as a disk. */
  type: 'f' | 's';
  index: number;
  /** Seconds to wait for the core to start. */
  delay: number;
}

/** The games of one games folder, and the core that runs them. */
export interface System {
  /** The name of the games folder. */
  folder: string;
  title: string;
  /** The core's path from the card's root, without date or extension. Empty for the arcade, whose games name their cores. */
  rbf: string;
  /** What the core calls itself, if not `folder`. Such a core finds this folder by itself. */
  core?: string;
  /** The folder belongs to no core. A launcher must give its name as `setname`, or the game gets another folder's saves. */
  isSet?: true;
  /** The first that takes a file's extension starts it. Empty where the MiSTer ignores the files of an `.mgl`. */
  slots: Slot[];
  /** The extensions of disk images that the core writes to. */
  disks?: string[];
  /** The core opens its hard disks for writing, whatever their mode. */
  alwaysWrites?: true;
  /** Files that the core loads by itself, besides those that all cores do. In lower case. */
  firmware?: string[];
  /** Files that are looked for in the game's own folder. In lower case. */
  beside?: string[];
  /** Those of them that are looked for in the folder above too. */
  inParent?: string[];
  /**
   * How a disc gets its save. By default, a save has the game's name.
   * - `folder`: it has the name of the disc's folder.
   * - `first-disc`: a second disc from one folder is taken for a swap, and keeps the save of the first.
   */
  saves?: 'folder' | 'first-disc';
  /** The menu opens every game that it lists, so only the open of this file shows that one has started. */
  startsWith?: string;
}
