import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { sweepTemporaries, temporaryFor } from '../../base/atomic-write.ts';
import { listNames } from '../../base/bytes.ts';
import { makePrivateFolder } from '../../store/json-file.ts';
import { isWholeWebp, noPictureFile, thumbnailFile, thumbnailFolder } from '../../store/thumbnails.ts';

/** A picture on the disk. The tracks of an album share one, by hard links. */
interface Picture {
  size: number;
  names: number;
}

/** A catalog's thumbnails, while a job changes them. They can be made again, so none is synced: a torn one is noticed. */
export class StoredThumbnails {
  /** The bytes of all pictures. */
  size = 0;
  readonly #folder: string;
  readonly #pictures = new Map<string, Picture>();
  readonly #withoutPicture = new Set<string>();
  readonly #written = new WeakMap<Buffer, { file: string; picture: Picture }>();

  /** `onFolder` is a sign of life. */
  constructor(indexFolder: string, onFolder: () => void) {
    this.#folder = indexFolder;
    const top = thumbnailFolder(indexFolder);
    makePrivateFolder(top);
    const byInode = new Map<number, Picture>();
    for (const name of listNames(top).filter((each) => each.length === 2)) {
      onFolder();
      sweepTemporaries(join(top, name));
      for (const file of listNames(join(top, name))) this.#takeStock(join(top, name, file), byInode);
    }
  }

  get count(): number {
    return this.#pictures.size;
  }

  /** Whether these contents have a picture, or are known to give none. */
  has(key: string): boolean {
    return this.#pictures.has(key) || this.#withoutPicture.has(key);
  }

  /** Whether it fitted. */
  add(key: string, bytes: Buffer, limit: number): boolean {
    const file = thumbnailFile(this.#folder, key);
    fs.mkdirSync(dirname(file), { recursive: true });
    const twin = this.#written.get(bytes);
    if (twin && tryLink(twin.file, file)) {
      this.#count(key, twin.picture);
      return true;
    }
    if (this.size + bytes.length > limit) return false;
    const temporary = temporaryFor(file);
    fs.writeFileSync(temporary, bytes, { mode: 0o600 });
    fs.renameSync(temporary, file);
    const picture = { size: bytes.length, names: 0 };
    this.#written.set(bytes, { file, picture });
    this.#count(key, picture);
    return true;
  }

  addNoPicture(key: string): void {
    const file = noPictureFile(this.#folder, key);
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.writeFileSync(file, '', { mode: 0o600 });
    this.#withoutPicture.add(key);
  }

  removeUnless(isWanted: (key: string) => boolean): void {
    for (const key of [...this.#pictures.keys(), ...this.#withoutPicture]) if (!isWanted(key)) this.#remove(key);
  }

  /** After the limit was lowered. The pictures of `precious` go last. */
  shrinkTo(limit: number, precious: Set<string>): void {
    if (this.size <= limit) return;
    const keys = [...this.#pictures.keys()].sort((a, b) => Number(precious.has(a)) - Number(precious.has(b)));
    for (const key of keys) if (this.size > limit) this.#remove(key);
  }

  #takeStock(file: string, byInode: Map<number, Picture>): void {
    if (file.endsWith('.none')) this.#withoutPicture.add(basename(file, '.none'));
    if (!file.endsWith('.webp')) return;
    const start = Buffer.alloc(8);
    const fd = fs.openSync(file, 'r');
    const { size, ino } = fs.fstatSync(fd);
    fs.readSync(fd, start);
    fs.closeSync(fd);
    if (!isWholeWebp(start, size)) return fs.rmSync(file);
    const picture = byInode.get(ino) ?? { size, names: 0 };
    byInode.set(ino, picture);
    this.#count(basename(file, '.webp'), picture);
  }

  #count(key: string, picture: Picture): void {
    if (picture.names === 0) this.size += picture.size;
    picture.names++;
    this.#pictures.set(key, picture);
  }

  #remove(key: string): void {
    const picture = this.#pictures.get(key);
    fs.rmSync(picture ? thumbnailFile(this.#folder, key) : noPictureFile(this.#folder, key));
    this.#pictures.delete(key);
    this.#withoutPicture.delete(key);
    if (!picture) return;
    picture.names--;
    if (picture.names === 0) this.size -= picture.size;
  }
}

/** Some file systems have no hard links. */
function tryLink(existing: string, name: string): boolean {
  try {
    fs.linkSync(existing, name);
    return true;
  } catch {
    return false;
  }
}
