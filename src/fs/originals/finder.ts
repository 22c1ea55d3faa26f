import { Disk } from './disk.ts';
import { below, CachedFolder, type NameState } from './folder.ts';

const MAX_LINKS = 40;
const RECENT = 6;
const PATH_MAX = 4096;

/** A name in a real folder. */
export interface FoundName {
  folder: CachedFolder;
  name: string;
  observation: NameState;
}

/** Why a path leads to nothing that can be shown. */
export interface Miss {
  miss: 'absent' | 'own' | 'ambiguous' | 'unusable';
  why: string;
}

export const ABSENT: Miss = { miss: 'absent', why: 'not found' };
const OWN: Miss = { miss: 'own', why: 'refused, since it lies inside the mount itself' };
const LOOP: Miss = { miss: 'unusable', why: 'too many levels of links' };

/**
 * Follows paths a part at a time, as the kernel would, but stops short of the view's own mount: to touch that would
 * deadlock the worker. Each folder is looked up once.
 */
export class Finder {
  readonly disk: Disk;
  /** By path. Each folder comes after its parent. */
  readonly #folders = new Map<string, CachedFolder>();
  #recent: { path: string; from?: CachedFolder; loosely: boolean; folder: CachedFolder | Miss }[] = [];
  readonly #stamps: boolean;

  /** Without `stamps`, finding is faster, but `change` must examine every name again. */
  constructor(mountPath?: string, { stamps = true } = {}) {
    this.#stamps = stamps;
    this.disk = new Disk(mountPath);
  }

  /**
   * A link at the end is not followed. With `loosely`, a part that is not there may be one that is spelled in another
   * Unicode form or letter case, if only one name fits.
   */
  async find(
    path: string,
    from?: CachedFolder,
    loosely = false,
    links = { left: MAX_LINKS },
  ): Promise<FoundName | Miss> {
    if (path.length > PATH_MAX) return { miss: 'unusable', why: 'the path is too long' };
    const cut = path.lastIndexOf('/') + 1;
    const above = path.slice(0, cut);
    // A list names a folder's files one after another.
    let folder = this.#recent.find((one) => one.path === above && one.from === from && one.loosely === loosely)?.folder;
    if (!folder) {
      folder = await this.#walk(above, from, loosely, links);
      if (folder !== LOOP) this.#recent = [{ path: above, from, loosely, folder }, ...this.#recent.slice(0, RECENT)];
    }
    return 'miss' in folder ? folder : this.#pick(folder, path.slice(cut), loosely);
  }

  /** Where a name leads once its links are followed. */
  async follow(start: FoundName, links = { left: MAX_LINKS }): Promise<FoundName | Miss> {
    let found: FoundName | Miss = start;
    while (!('miss' in found) && found.observation.startsWith('->')) {
      if (links.left-- <= 0) return LOOP;
      found = await this.find(found.observation.slice(2), found.folder, false, links);
    }
    return found;
  }

  /** Frees the listings. Call it when there is nothing more to find. */
  settle(): void {
    this.#recent = [];
    this.disk.listed = undefined;
    for (const folder of this.#folders.values()) folder.settle();
  }

  /** Why finding the same paths again would give something else. One `lstat` a folder, while none has changed. */
  async change(): Promise<string | undefined> {
    this.disk.refresh();
    for (const folder of this.#folders.values()) {
      await this.disk.pause();
      const change = await folder.change();
      if (change !== undefined) return change;
    }
    return undefined;
  }

  async #walk(
    path: string,
    from: CachedFolder | undefined,
    loosely: boolean,
    links: { left: number },
  ): Promise<CachedFolder | Miss> {
    let folder = from && !path.startsWith('/') ? from : await this.#folderAt('/', '/');
    for (const part of path.split('/')) {
      if (part === '' || part === '.') continue;
      if (part === '..') {
        folder = folder.parent ?? folder;
        continue;
      }
      const next = this.#folders.get(below(folder.path, part)) ?? (await this.#enter(folder, part, loosely, links));
      if ('miss' in next) return next;
      folder = next;
    }
    return folder;
  }

  async #pick(folder: CachedFolder, part: string, loosely: boolean): Promise<FoundName | Miss> {
    // A copy, since a slice of a list's text would keep all of that in memory.
    const name = part.isWellFormed() ? Buffer.from(part).toString() : part;
    if (name === '' || name === '.' || name === '..') return { folder, name, observation: 'dir' };
    const observation = await folder.look(name);
    if (observation === 'own') return OWN;
    if (observation.startsWith('!')) return { miss: 'unusable', why: observation.slice(1) };
    if (observation !== 'absent') return { folder, name, observation };
    const alike = loosely ? await folder.alike(name) : [];
    if (alike.length < 2) return alike[0] === undefined ? ABSENT : this.#pick(folder, alike[0], false);
    const choices = alike.slice(0, 3).map((one) => `"${one}"`);
    return { miss: 'ambiguous', why: `ambiguous: it could be ${choices.join(' or ')} in ${folder.path}` };
  }

  async #enter(
    folder: CachedFolder,
    part: string,
    loosely: boolean,
    links: { left: number },
  ): Promise<CachedFolder | Miss> {
    const found = await this.#pick(folder, part, loosely);
    if ('miss' in found) return found;
    const end = await this.follow(found, links);
    if ('miss' in end) return end;
    if (end.observation !== 'dir') return ABSENT;
    const path = below(folder.path, found.name);
    if (end.name !== '' && end.name !== '.' && end.name !== '..') {
      return this.#folderAt(path, below(end.folder.real, end.name), end.folder);
    }
    const same = end.name === '..' ? (end.folder.parent ?? end.folder) : end.folder;
    return this.#folderAt(path, same.real, same.parent);
  }

  async #folderAt(path: string, real: string, parent?: CachedFolder): Promise<CachedFolder> {
    let folder = this.#folders.get(path);
    if (folder) return folder;
    folder = new CachedFolder(this.disk, path, real, parent);
    this.#folders.set(path, folder);
    if (this.#stamps) await folder.stamp();
    return folder;
  }
}
