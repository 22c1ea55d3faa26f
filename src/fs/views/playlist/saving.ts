// Programs save a file in one of these ways, and each must reach the entry's original:
//
//   make a file, rename it over the entry                            sed -i, rsync, taggers
//   make a file, rename or link the entry away, rename the file in   sed -i.bak, perl -i.bak
//   make a file, remove the entry, rename the file in                programs from Windows
//   rename the entry away, make its name anew                        vim
//
// The name that the entry was given as a backup then holds a copy of the old contents.
import { constants } from 'node:fs';
import { parentOf } from '../../../base/entry-path.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { LastOpened } from '../../originals/last-opened.ts';
import { type Original, type Originals, realPathOf } from '../../originals/originals.ts';
import { sourcesOf } from '../../originals/self-copy.ts';
import type { NewFile } from '../../saving/new-file.ts';
import type { NewFiles } from '../../saving/new-files.ts';
import { hasSameContents } from '../../saving/replace-original.ts';
import type { Caller, RealFile, ViewContext } from '../view.ts';
import { type Item, originalOf } from './item.ts';
import type { PlaylistTree } from './tree.ts';

/** For how long after an entry is renamed away a new file of its old name is taken for a save. */
const SAVE_WINDOW_MS = 60_000;

/** An entry that was renamed to a name that no other entry had. */
interface RenamedAway {
  to: string;
  realPath: string;
  /** By `performance.now`. */
  at: number;
}

/** What a save needs to know, and a reload in the middle of it must not lose. */
export interface SaveState {
  opened: LastOpened;
  newFiles: NewFiles;
  /** By the old name. */
  renamedAway: Map<string, RenamedAway>;
}

/** The calls that change names in a playlist, with the rules for when one is a save. */
export class Saving {
  readonly #tree: PlaylistTree;
  readonly #originals: Originals;
  readonly #state: SaveState;
  readonly #context: ViewContext;

  constructor(tree: PlaylistTree, originals: Originals, state: SaveState, context: ViewContext) {
    this.#tree = tree;
    this.#originals = originals;
    this.#state = state;
    this.#context = context;
  }

  async create(path: string, mode: number, caller?: Caller): Promise<RealFile> {
    const { newFiles } = this.#state;
    const uid = process.getuid!();
    if (caller && caller.uid !== uid) throw new AlcoveError('EACCES', "only the mount's owner may make files");
    // `mv song.mp3 view/` removes the entry, makes it anew, and then removes its source, which may be the original.
    if (this.#tree.undoUnlink(path)) {
      this.#context.log(`refused to make ${path} just after it was removed: to replace an entry, use cp`);
      throw new AlcoveError('EPERM', `${path} is an entry`);
    }
    this.#tree.branch(parentOf(path));
    if (this.#tree.find(path) || newFiles.at(path)) throw new AlcoveError('EEXIST', `${path} already exists`);
    const sources = sourcesOf(caller);
    // `mv -b song.mp3 view/` does the same after it has renamed the entry away.
    const away = this.#renamedAwayFrom(path)?.original;
    if (away) await this.#originals.refuseIfAmong(away, sources);
    const original = await this.#bringBack(path);
    const file = newFiles.make(path, { mode: mode & 0o777, uid, gid: caller?.gid ?? process.getgid!() });
    file.original = original;
    file.hasBackup = original !== undefined;
    file.sources = sources;
    this.#tree.touch();
    return newFiles.open(file, constants.O_RDWR);
  }

  async unlink(path: string): Promise<void> {
    const file = await this.#state.newFiles.settledAt(path);
    this.#state.newFiles.remove(path);
    if (!file || (file.original && this.#tree.find(path))) this.#tree.unlink(path);
    else this.#tree.touch();
  }

  rmdir(path: string): void {
    this.#refuseIfHoldsNewFiles(path);
    this.#tree.rmdir(path);
  }

  async rename(from: string, to: string): Promise<void> {
    if (from === to) return;
    const file = await this.#state.newFiles.settledAt(from);
    await this.#state.newFiles.settledAt(to);
    if (file && !file.original) await this.#renameNewFile(file, to);
    else this.#renameEntry(from, to);
  }

  #renameEntry(from: string, to: string): void {
    const { opened, newFiles, renamedAway } = this.#state;
    const replaced = this.#tree.find(to);
    // As rename(2) has it, two links to one file both stay.
    if (replaced && replaced === this.#tree.find(from)) return;
    const original = this.#originalAt(from);
    this.#refuseIfHoldsNewFiles(to);
    this.#tree.rename(from, to);
    newFiles.remove(to);
    newFiles.move(from, to);
    opened.forget(to);
    const now = performance.now();
    for (const [path, { at }] of renamedAway) {
      if (now - at <= SAVE_WINDOW_MS) break;
      renamedAway.delete(path);
    }
    renamedAway.delete(from);
    renamedAway.delete(to);
    if (original && !replaced) renamedAway.set(from, { to, realPath: realPathOf(original), at: now });
  }

  async #renameNewFile(file: NewFile, to: string): Promise<void> {
    const { opened, newFiles } = this.#state;
    this.#tree.branch(parentOf(to));
    // Making a file is a change too, so this brings back only an entry that was removed after the file was made.
    this.#tree.undoUnlink(to);
    await this.#refuseCopyOfOriginal(file, to);
    await this.#bringBack(to);
    const item = this.#tree.find(to) && this.#tree.item(to);
    const original = item && originalOf(item);
    if (original) {
      opened.admit(to, original, constants.O_WRONLY, this.#context);
      await this.#originals.checkFolders(original);
      await this.#keepOldContents(item, original, to);
      await newFiles.saveAs(file, to, original);
    } else {
      if (item) this.#tree.unlink(to);
      newFiles.put(to, file);
    }
    this.#tree.touch();
  }

  /** A file manager moves a file by copying it to a temporary name, renaming that, and removing the source. */
  async #refuseCopyOfOriginal(file: NewFile, to: string): Promise<void> {
    const original = this.#originalAt(to) ?? this.#renamedAwayFrom(to)?.original;
    if (!original || file.sources.length === 0) return;
    await this.#originals.checkFolders(original);
    if (await hasSameContents(file.path, original)) await this.#originals.refuseIfAmong(original, file.sources);
  }

  /** The entry that was just renamed away from `path`, if a new file of that name would be saved to its original. */
  #renamedAwayFrom(path: string): { to: string; original: Original } | undefined {
    const away = this.#state.renamedAway.get(path);
    if (!away || performance.now() - away.at > SAVE_WINDOW_MS || this.#tree.find(path)) return undefined;
    const original = this.#originalAt(away.to);
    return original && realPathOf(original) === away.realPath ? { to: away.to, original } : undefined;
  }

  /** If an entry was just renamed away from `path`, this gives it that name again, and returns its original. */
  async #bringBack(path: string): Promise<Original | undefined> {
    const { opened, renamedAway } = this.#state;
    const away = this.#renamedAwayFrom(path);
    if (!away) return undefined;
    const { original } = away;
    opened.admit(path, original, constants.O_WRONLY, this.#context);
    await this.#makeBackup(original, away.to);
    renamedAway.delete(path);
    this.#tree.renameBack(away.to, path);
    await this.#keepOldContents(this.#tree.item(path), original, path);
    return original;
  }

  /** A file's other hard links keep the old contents when one name is replaced. */
  async #keepOldContents(item: Item, original: Original, savedPath: string): Promise<void> {
    for (const path of this.#tree.otherNamesOf(item, savedPath)) {
      await this.#makeBackup(original, path);
      this.#tree.unlink(path);
    }
  }

  async #makeBackup(original: Original, path: string): Promise<void> {
    const { newFiles } = this.#state;
    const stillOpen = await newFiles.settledAt(path);
    // What was last saved under that name has the old contents already.
    if (stillOpen) stillOpen.original = undefined;
    else newFiles.put(path, await newFiles.copyOf(original, path, this.#originals));
  }

  #originalAt(path: string): Original | undefined {
    const node = this.#tree.find(path);
    return node === undefined || node instanceof Map ? undefined : originalOf(node);
  }

  #refuseIfHoldsNewFiles(folder: string): void {
    if (this.#state.newFiles.namesIn(folder).length > 0) throw new AlcoveError('ENOTEMPTY', `${folder} is not empty`);
  }
}
