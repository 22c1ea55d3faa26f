import { canonicalJson } from '../../base/digest.ts';
import { causeOf, codeOf } from '../../base/error.ts';
import { DIR, LINK, TYPE_BITS, UNLISTED } from '../../store/snapshot/block.ts';
import { BLOCK_ENTRIES, type TreeWriter } from '../../store/snapshot/tree-writer.ts';
import { type WalkedFolder, isUntouchable, isSkipped, leave, MountGuard } from '../walk/mount-guard.ts';
import { type IgnoreRules, ignoreRules } from '../walk/ignore-rules.ts';
import { type ExpectedFolder, ReadAhead, takeExpected } from '../walk/read-ahead.ts';
import {
  DEVICE,
  listFolder,
  type FolderListing,
  lstat,
  MODE,
  stat,
  typeOfMode,
  UNKNOWN,
} from '../walk/system-calls.ts';
import { type Exclusions, ignoreFilesOf, isWanted, withIgnoreFile } from './exclusions.ts';
import { folderStamp } from './folder-stamp.ts';
import { MISSING, type RootMarker, rootMarkersOf, withRootMarkers } from './root-markers.ts';
import type { PreviousScan } from './previous-scan.ts';
import type { DatabaseRules, ScanNotes } from './rules.ts';

const EMPTY: FolderListing = { names: [], types: [] };

/** One of the database's `dirs`. */
interface Root {
  /** The length of its path and slash. */
  from: number;
  device: number | undefined;
  ignored: IgnoreRules | undefined;
}

/** A folder whose entries are being written. */
interface Frame {
  /** Its path in the database, and a slash. */
  prefix: string;
  /** Undefined on the way to a root. */
  root: Root | undefined;
  /** Undefined where the disk is not being looked at. */
  folder: WalkedFolder | undefined;
  /** Undefined where the names come from the previous scan: the folder is unchanged, or can't be read. */
  listing: FolderListing | undefined;
  next: number;
  marker: RootMarker | undefined;
  exclusions: Exclusions | undefined;
  /** The subfolders that are being read ahead. */
  expected: ExpectedFolder[] | undefined;
}

/** Walks the disk and the previous scan side by side, and writes the new one. */
export class DatabaseWalk {
  readonly mounts: string[] = [];
  /** How many of the listed entries the previous scan listed too. */
  kept = 0;
  readonly #rules: DatabaseRules;
  readonly #previous: PreviousScan;
  readonly #output: TreeWriter;
  readonly #warn: (warning: string) => void;
  readonly #ignored: IgnoreRules | undefined;
  readonly #guard = new MountGuard();
  readonly #ahead = ReadAhead.create(this.#guard, { withStats: false });
  readonly #stack: Frame[] = [];
  readonly #start = Date.now();
  readonly #sameRules: boolean;

  constructor(rules: DatabaseRules, previous: PreviousScan, output: TreeWriter, warn: (warning: string) => void) {
    const notes = previous.meta as Partial<ScanNotes>;
    this.#rules = rules;
    this.#previous = previous;
    this.#output = output;
    this.#warn = warn;
    this.#ignored = ignoreRules(rules.ignore);
    this.#sameRules = canonicalJson(notes.rules) === canonicalJson(rules);
    const wasListed = previous.depth === 0 && !(previous.kind & UNLISTED);
    previous.advance();
    this.#descend(undefined, '', DIR, rootMarkersOf(rules.dirs, notes.mounts ?? []), 0);
    if (wasListed && output.entries > 0) this.kept++;
  }

  /** Handles up to that many names. Returns false when the walk is complete. */
  step(names: number): boolean {
    const previous = this.#previous;
    for (let left = names; left > 0; left--) {
      const depth = this.#stack.length;
      const frame = this.#stack[depth - 1];
      if (!frame) return false;
      const { listing } = frame;
      if (listing && frame.next < listing.names.length) {
        const name = listing.names[frame.next]!;
        const type = listing.types[frame.next]!;
        frame.next++;
        this.#visit(frame, name, type, previous.seek(depth, name));
      } else if (!listing && previous.depth === depth) {
        // The folder was not listed, so its names come from the previous scan.
        this.#visit(frame, previous.name, previous.kind & TYPE_BITS, true);
      } else if (previous.depth >= depth) {
        // This earlier entry is gone.
        previous.advance();
      } else {
        this.#stack.pop();
        leave(frame.folder);
      }
    }
    return true;
  }

  close(): void {
    for (const { folder } of this.#stack.splice(0)) leave(folder);
  }

  /** `known` says that the previous scan's cursor is on this name. */
  #visit(frame: Frame, name: string, listed: number, known: boolean): void {
    const previous = this.#previous;
    const stamp = known ? previous.stamp : 0;
    const wasListed = known && !(previous.kind & UNLISTED);
    const entriesBefore = this.#output.entries;
    if (known) {
      // Blocks that end where they did before can come out the same, and then need no compressing.
      if (previous.startsBlock) this.#output.cut(BLOCK_ENTRIES / 4);
      previous.advance();
    }
    const marker = frame.marker?.children.get(name);
    const type = listed === UNKNOWN ? typeAt(frame.folder!, name) : listed;
    const isFollowedLink = type === LINK && this.#rules.followSymlinks && !this.#rules.ignoreSymlinks;
    const wanted = type !== MISSING && isWanted(this.#rules, frame, name, type);
    if (marker?.leadsToRoot || (wanted && (type === DIR || isFollowedLink))) {
      this.#descend(frame, name, wanted ? type : MISSING, marker, stamp);
    } else if (wanted) {
      if (this.#rules.skip !== 'files') this.#output.add(this.#stack.length, name, type);
    } else if (type === MISSING && known && marker && isWanted(this.#rules, frame, name, DIR)) {
      this.#descend(frame, name, MISSING, marker, 0);
    }
    if (wasListed && this.#output.entries > entriesBefore) this.kept++;
  }

  /** Writes an entry that may have others below it, and makes it the current folder. `type` is MISSING if it isn't listed. */
  #descend(
    parent: Frame | undefined,
    name: string,
    type: number,
    marker: RootMarker | undefined,
    oldStamp: number,
  ): void {
    const prefix = `${parent?.prefix ?? ''}${name}/`;
    const isRoot = marker?.isRoot === true;
    // Such a folder is not indexed itself, but one of the `dirs` lies below it.
    const isOnWayToRoot = !isRoot && (!parent || (type !== DIR && marker?.leadsToRoot === true));
    let root = isOnWayToRoot ? undefined : parent?.root;
    if (isRoot) root = this.#rootAt(prefix);
    const exclusions = isRoot ? undefined : parent?.exclusions;
    const frame: Frame = {
      prefix,
      root,
      folder: undefined,
      listing: undefined,
      next: 0,
      marker,
      exclusions,
      expected: undefined,
    };
    let stamp = 0;
    if (isOnWayToRoot) frame.listing = EMPTY;
    else if (isRoot || parent!.folder) stamp = this.#read(frame, parent, name, type, oldStamp);
    else if (marker?.wasMount) this.mounts.push(pathOf(frame));
    const hadEntries = this.#previous.depth > this.#stack.length;
    if (marker && frame.listing) frame.listing = withRootMarkers(frame.listing, marker);
    else if (marker?.leadsToRoot && !frame.folder && !hadEntries) frame.listing = withRootMarkers(EMPTY, marker);

    const present = isRoot ? frame.folder !== undefined || hadEntries : parent !== undefined && type !== MISSING;
    const kind = isRoot || type === MISSING ? DIR : type;
    const skipped = this.#rules.skip === (kind === DIR ? 'dirs' : 'files');
    this.#output.add(this.#stack.length, name, present && !skipped ? kind : kind | UNLISTED, stamp);
    this.#stack.push(frame);
  }

  #rootAt(prefix: string): Root {
    const translated = this.#rules.ignoreBelow?.[pathOf({ prefix })];
    return { from: prefix.length, device: undefined, ignored: translated ? ignoreRules(translated) : this.#ignored };
  }

  /** Gives a frame its folder and listing, as far as the disk allows, and returns its stamp. */
  #read(frame: Frame, parent: Frame | undefined, name: string, type: number, oldStamp: number): number {
    const rules = this.#rules;
    const { marker } = frame;
    const isRoot = marker?.isRoot === true;
    const hadEntries = this.#previous.depth > this.#stack.length;
    const expected = takeExpected(parent?.expected, name);
    const record = expected && this.#ahead?.take(expected);
    try {
      const folder = this.#enter(frame, parent, name, type);
      frame.folder = folder;
      if (!folder) {
        frame.listing = EMPTY;
        return 0;
      }
      const ownMount = isRoot ? (folder.mount?.path ?? '/') !== '/' : folder.mount !== parent!.folder!.mount;
      const stats = record ? record.numbers : lstat(folder.access);
      // Editing an ignore file, or the target of a link, does not change the folder's times, so no stamp can cover those.
      const isStampable = !frame.exclusions && !rules.followSymlinks && !marker;
      const stamp = isStampable ? folderStamp(folder, stats, record?.ownStatsAt ?? 0, this.#start) : 0;
      if (ownMount) this.mounts.push(pathOf(frame));
      if (stamp !== 0 && stamp === oldStamp && this.#sameRules) return stamp;
      const listing = record ?? listFolder(folder.access);
      if (marker?.wasMount && !ownMount && hadEntries && listing.names.length === 0)
        throw new Error('nothing is mounted there');
      frame.listing = listing;
      const ignoreFiles = ignoreFilesOf(rules).filter((file) => listing.names.includes(file));
      for (const file of ignoreFiles)
        frame.exclusions = withIgnoreFile(frame.exclusions, folder.access + file, frame.prefix.length);
      // Where the previous scan has stamps, most subfolders will not be listed at all.
      const listsAll = !hadEntries || !this.#sameRules;
      if (listsAll && this.#mayReadAhead(marker))
        frame.expected = expected?.below ?? this.#expect(frame, folder, listing);
      return ignoreFiles.length > 0 ? 0 : stamp;
    } catch (error) {
      leave(frame.folder);
      frame.folder = undefined;
      if (marker?.wasMount) this.mounts.push(pathOf(frame));
      // A link that leads nowhere, or a folder that has just been removed, needs no warning.
      const ordinary = type === LINK || (type === DIR && codeOf(error) === 'ENOENT');
      if (isRoot || !ordinary || (hadEntries && type === LINK)) {
        this.#warn(`${pathOf(frame)}: ${causeOf(error)}${hadEntries ? '; its old entries are kept' : ''}`);
      }
      return 0;
    }
  }

  /** These are the cases in which the names and the rules alone say where the walk goes. */
  #mayReadAhead(marker: RootMarker | undefined): boolean {
    const hasRootBelow = marker !== undefined && [...marker.children.values()].some((child) => child.leadsToRoot);
    return !hasRootBelow && !this.#rules.followSymlinks;
  }

  #expect(
    { root, prefix, exclusions }: Frame,
    folder: WalkedFolder,
    listing: FolderListing,
  ): ExpectedFolder[] | undefined {
    const ignoreFiles = ignoreFilesOf(this.#rules);
    return this.#ahead?.expect(folder, prefix, listing, {
      enters: (above, name) => isWanted(this.#rules, { root, prefix: above, exclusions }, name, DIR),
      endAt: ({ names }) => ignoreFiles.some((file) => names.includes(file)),
    });
  }

  /** Undefined for what is not to be walked: a skipped or foreign file system, a loop, a link to a file. */
  #enter(frame: Frame, parent: Frame | undefined, name: string, type: number): WalkedFolder | undefined {
    const root = frame.root!;
    const isRoot = frame.marker?.isRoot === true;
    const mount = isRoot ? undefined : parent!.folder!.mounts?.get(name);
    if (mount) {
      const isOtherDevice = mount.device !== parent!.folder!.mount?.device;
      if (this.#rules.oneFileSystem ? isOtherDevice : isSkipped(mount)) return undefined;
    }
    if (isUntouchable(mount)) {
      if (frame.marker?.wasMount) throw new Error('nothing is mounted there');
      return undefined;
    }
    const isPlainFolder = !isRoot && type !== LINK;
    let folder: WalkedFolder;
    if (isRoot) folder = this.#guard.reach(pathOf(frame));
    else if (isPlainFolder) folder = this.#guard.enter(parent!.folder!, name);
    else folder = this.#guard.reach(parent!.folder!.access + name);
    // Set here, so that `#read` closes the folder if a call below throws.
    frame.folder = folder;
    if (isPlainFolder && !this.#rules.oneFileSystem && !this.#rules.followSymlinks) return folder;
    if (isSkipped(folder.mount)) {
      if (isRoot) this.#warn(`${pathOf(frame)}: a ${folder.mount!.type} file system is never indexed`);
    } else if (isRoot || !this.#stack.some((above) => above.folder?.real === folder.real)) {
      const stats = stat(isRoot ? folder.access : folder.access.slice(0, -1) || '/');
      if (isRoot) root.device = stats[DEVICE];
      const isAllowedDevice = !this.#rules.oneFileSystem || stats[DEVICE] === root.device;
      if (typeOfMode(stats[MODE]!) === DIR && isAllowedDevice) return folder;
    }
    leave(folder);
    return undefined;
  }
}

function pathOf({ prefix }: Pick<Frame, 'prefix'>): string {
  return prefix.slice(0, -1) || '/';
}

function typeAt(folder: WalkedFolder, name: string): number {
  try {
    return folder.mounts?.has(name) ? DIR : typeOfMode(lstat(folder.access + name)[MODE]!);
  } catch (error) {
    // What can't be examined is treated as a folder, so that any earlier entries below it are kept.
    return codeOf(error) === 'ENOENT' ? MISSING : DIR;
  }
}
