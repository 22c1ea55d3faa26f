import fs from 'node:fs';
import { syncPath } from '../../base/atomic-write.ts';
import { fsPath, isWithin } from '../../base/bytes.ts';
import { nameOf, parentOf } from '../../base/entry-path.ts';
import { AlcoveError, causeOf, codeOf, unlessMissing } from '../../base/error.ts';
import type { Access } from '../originals/access.ts';
import { type Original, type Originals, realPathOf } from '../originals/originals.ts';
import type { RealFile, ViewContext } from '../views/view.ts';
import { isForWriting, NewFile } from './new-file.ts';
import { copyContents, overwriteOriginal, replaceOriginal } from './replace-original.ts';
import { unsavedFolder, unsavedWarning } from './unsaved-folder.ts';

/** The files that were made in one mount, by their paths in it. They outlive a reload. */
export class NewFiles {
  readonly #context: ViewContext;
  readonly #folder: string;
  readonly #byPath = new Map<string, NewFile>();

  constructor(context: ViewContext) {
    this.#context = context;
    this.#folder = unsavedFolder(context.paths, context.mountPath);
  }

  at(path: string): NewFile | undefined {
    return this.#byPath.get(path);
  }

  /** The same, once a save that is under way has ended. */
  async settledAt(path: string): Promise<NewFile | undefined> {
    await this.at(path)?.inTurn(() => undefined);
    return this.at(path);
  }

  namesIn(folder: string): string[] {
    return [...this.#byPath.keys()].filter((path) => parentOf(path) === folder).map(nameOf);
  }

  /** Changes a file's contents or times by its name. False if there is no such file, or it has become the original. */
  async change(path: string, change: (file: NewFile) => Promise<void> | void): Promise<boolean> {
    const file = this.at(path);
    if (!file) return false;
    return file.inTurn(async () => {
      if (file.isGone) return false;
      await change(file);
      if (file.writers === 0) await this.#save(file);
      return true;
    });
  }

  /** Makes an empty file. */
  make(path: string, access: Access): NewFile {
    const file = new NewFile(this.#folder, nameOf(path), access);
    this.put(path, file);
    return file;
  }

  /** Copies an original, with the access that the mount shows for it. The copy has no name in the mount until `put`. */
  async copyOf(original: Original, path: string, originals: Originals): Promise<NewFile> {
    const shown = await originals.stat(original);
    if (!shown) throw new AlcoveError('ENOENT', `${realPathOf(original)} is gone`);
    const { mode, uid = 0, gid = 0, mtime, atime = mtime } = shown;
    const file = new NewFile(this.#folder, nameOf(path), { mode, uid, gid });
    try {
      await originals.withOpenFile(original, fs.constants.O_RDONLY, async ({ fd }) => {
        const copy = await fs.promises.open(fsPath(file.path), 'r+');
        await copyContents(fd, copy)
          .then(() => copy.sync())
          .finally(() => copy.close());
      });
      file.setTimes(atime, mtime);
      syncPath(this.#folder);
      return file;
    } catch (error) {
      file.remove();
      throw error;
    }
  }

  /** Gives a file this name in place of the one that it had. A file that had the name is removed. */
  put(path: string, file: NewFile): void {
    this.#dropName(file);
    this.remove(path);
    this.#byPath.set(path, file);
  }

  remove(path: string): void {
    this.at(path)?.remove();
    this.#byPath.delete(path);
  }

  /** Follows the renaming of an entry or of a folder. */
  move(from: string, to: string): void {
    for (const [path, file] of [...this.#byPath]) {
      if (isWithin(path, from)) this.put(to + path.slice(from.length), file);
    }
  }

  open(file: NewFile, flags: number): RealFile {
    const fd = file.open(flags);
    if (!isForWriting(flags)) return { fd };
    return {
      fd,
      // A shell closes a copy of the descriptor before it writes anything.
      onFlush: () => file.inTurn(() => (file.isGone || file.stats().size === 0n ? undefined : this.#save(file))),
      onClose: () =>
        file.inTurn(() => {
          file.writers--;
          return this.#save(file);
        }),
    };
  }

  /** Makes the file replace an original, whose name in the mount is `path`. After a failure both are as they were. */
  saveAs(file: NewFile, path: string, original: Original): Promise<void> {
    return file.inTurn(async () => {
      // The file that was saved there before may still be open, and must not be saved over this one.
      const earlier = await this.settledAt(path);
      if (earlier) earlier.original = undefined;
      file.original = original;
      try {
        await this.#save(file);
      } catch (error) {
        file.original = undefined;
        if (earlier) earlier.original = original;
        throw error;
      }
      if (file.isGone) this.remove(path);
      else this.put(path, file);
    });
  }

  /** For `status` and the log. */
  warning(): string | undefined {
    return unsavedWarning(this.#folder);
  }

  /** At unmount. What is left stays where it is. */
  close(): void {
    const warning = this.warning();
    if (warning) this.#context.log(warning);
    else unlessMissing(() => fs.rmdirSync(this.#folder));
  }

  /** A file that had to be copied stays until its last writer has closed it, and is copied again if it changes. */
  async #save(file: NewFile): Promise<void> {
    const { original } = file;
    if (!original || file.isGone) return;
    try {
      await file.saveIfChanged(() => this.#replace(file, original));
    } catch (error) {
      this.#context.log(`could not save ${realPathOf(original)}: ${causeOf(error)}. The new file is ${file.path}`);
      throw error;
    }
    if (file.writers === 0) file.remove();
    if (file.isGone) this.#dropName(file);
  }

  async #replace(file: NewFile, original: Original): Promise<void> {
    try {
      await replaceOriginal(file.path, original, this.#context.paths, () => {
        file.isGone = true;
        this.#dropName(file);
      });
    } catch (error) {
      // A user may write to a file and yet not replace it, as when its folder or the file itself is another's.
      const isForbidden = /^(EACCES|EPERM|EBUSY)$/.test(codeOf(error) ?? '');
      if (!isForbidden || !file.hasBackup || file.isGone) throw error;
      await overwriteOriginal(file.path, original);
    }
  }

  #dropName(file: NewFile): void {
    for (const [path, other] of this.#byPath) if (other === file) this.#byPath.delete(path);
  }
}
