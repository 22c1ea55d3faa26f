// Brings a live database's stored names into line with the disk, one folder at a time. It decides nothing from what an
// event said: it lists the folder, and stores the difference.
import { posix } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../../../base/error.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import { childPath, type FolderChanges, GONE } from '../../../store/changes/change-tree.ts';
import { DIR, FILE, TYPE_BITS, UNLISTED } from '../../../store/snapshot/block.ts';
import type { DatabaseRules } from '../rules.ts';
import { Folder, type FolderRole } from './folder.ts';
import type { FolderReader, Listing } from './folder-reader.ts';
import type { StoredNames } from './stored-names.ts';

export interface SyncHooks {
  /** Is called before a folder is first listed, so that no later change is missed. False leaves the folder unread. */
  watch(folder: Folder): boolean;
  /** A folder's stored entries stay as they are, for a reason that the user should know. */
  onWarning?: (folder: Folder, cause: string) => void;
  /** These regular files are new to the database, or lie in a folder that is read for the first time. */
  onFiles?: (folder: string, names: string[]) => void;
  onRemoved?: (path: string, wasFile: boolean) => void;
}

/** The sub-folders that a visit has found, and those that it has lost. */
export interface Visit {
  found: Folder[];
  lost: Folder[];
}

export class TreeSync {
  /** It is replaced when the changes have been folded into a new snapshot. */
  names: StoredNames;
  readonly #reader: FolderReader;
  readonly #hooks: SyncHooks;
  readonly #roots: Set<string>;
  readonly #aboveRoots: Set<string>;

  constructor({ dirs }: DatabaseRules, reader: FolderReader, names: StoredNames, hooks: SyncHooks) {
    this.names = names;
    this.#reader = reader;
    this.#hooks = hooks;
    this.#roots = new Set(dirs);
    this.#aboveRoots = new Set(dirs.flatMap(foldersAbove));
  }

  /** Lists a folder, and stores how it differs. With `lookOnly`, it only finds the sub-folders. */
  async visit(folder: Folder, lookOnly = false): Promise<Visit> {
    const { path } = folder;
    const isNew = folder.state === 'new';
    const listing = this.#list(folder);
    const stored = await this.names.kindsIn(path);
    if (folder.role === 'root' && !lookOnly) await this.#listRoot(folder, stored.size > 0);
    if (!listing) return { found: [], lost: [] };
    if (this.#isUnmounted(folder, listing, stored)) {
      this.#hooks.onWarning?.(folder, 'nothing is mounted there; its old entries are kept');
      return { found: [], lost: [...(folder.children?.values() ?? [])] };
    }

    const roles = this.#rolesOf(path, listing, stored);
    if (!lookOnly) {
      const changes = this.#differences(path, listing, stored);
      await this.names.change([path, changes], stored);
      for (const [name, kind] of changes)
        if (kind === GONE) this.#hooks.onRemoved?.(childPath(path, name), stored.get(name) === FILE);
      const named = isNew ? [...listing.kinds] : changes;
      this.#hooks.onFiles?.(
        path,
        named.filter(([, kind]) => kind === FILE).map(([name]) => name),
      );
    }
    return updateChildren(folder, roles);
  }

  /** Undefined if the folder's stored entries are to stay as they are. Its state then says why. */
  #list(folder: Folder): Listing | undefined {
    try {
      if (folder.state === 'new') {
        const whereabouts = this.#reader.locate(folder);
        if (whereabouts === 'barred') return this.#listBarred(folder);
        if (whereabouts === 'remote' || !this.#hooks.watch(folder)) {
          folder.state = whereabouts === 'remote' ? 'remote' : 'unwatched';
          return undefined;
        }
      }
      const listing = this.#reader.list(folder);
      folder.state = 'read';
      return listing;
    } catch (error) {
      // Such an error is not the system's: an ignore rule has run away.
      if (error instanceof AlcoveError) throw error;
      folder.state = 'unreadable';
      // A link that leads nowhere, or a folder that has just been removed, needs no warning.
      const isGone = codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
      if (folder.role === 'root' || (folder.role === 'folder' && !isGone))
        this.#hooks.onWarning?.(folder, causeOf(error));
      return undefined;
    }
  }

  #listBarred(folder: Folder): Listing {
    folder.state = 'barred';
    return { kinds: new Map(), names: [] };
  }

  /** Notes the mount points. One that is empty because its disk is away keeps its entries. */
  #isUnmounted(folder: Folder, { names }: Listing, stored: Map<string, number>): boolean {
    const { mounts } = this.names;
    const { path } = folder;
    const mayBeAway = mounts.has(path) && names.length === 0 && stored.size > 0;
    // The disk may have gone only a moment ago.
    if (mayBeAway) this.#reader.table = readMountTable();
    if (folder.state === 'barred') return mayBeAway && this.#reader.isIdleAutomount(folder);
    if (this.#reader.isOwnMount(folder)) mounts.add(path);
    else if (mayBeAway) return true;
    else mounts.delete(path);
    return false;
  }

  /** A root is listed unless it is absent and has never had entries. Its parent is not followed, so it sees to that itself. */
  async #listRoot({ path, state }: Folder, hasEntries: boolean): Promise<void> {
    if (path === '/' || state === 'remote' || state === 'unwatched') return;
    // A scan that was imported from another tool may lack the way to it.
    for (const above of foldersAbove(path).slice(1)) await this.#addIfMissing(above);
    const { dir, base } = posix.parse(path);
    const siblings = await this.names.kindsIn(dir);
    const kind = state === 'read' || hasEntries ? this.#reader.kindOf(DIR) : DIR | UNLISTED;
    if (siblings.get(base) !== kind) await this.names.change([dir, [[base, kind]]], siblings);
  }

  async #addIfMissing(folder: string): Promise<void> {
    const { dir, base } = posix.parse(folder);
    const siblings = await this.names.kindsIn(dir);
    if (!siblings.has(base)) await this.names.change([dir, [[base, DIR | UNLISTED]]], siblings);
  }

  /** The sub-folders to follow. A root that lies inside another is followed by itself, with its own rules. */
  #rolesOf(path: string, { kinds }: Listing, stored: Map<string, number>): Map<string, FolderRole> {
    const roles = new Map<string, FolderRole>();
    for (const [name, kind] of kinds) {
      const type = kind & TYPE_BITS;
      if (this.#reader.isEntered(type)) roles.set(name, type === DIR ? 'folder' : 'link');
    }
    if (!this.#aboveRoots.has(path)) return roles;
    for (const name of stored.keys()) {
      const below = childPath(path, name);
      if (this.#roots.has(below)) roles.delete(name);
      else if (this.#aboveRoots.has(below) && roles.get(name) !== 'folder') roles.set(name, 'way');
    }
    return roles;
  }

  #differences(path: string, { kinds, names }: Listing, stored: Map<string, number>): FolderChanges[1] {
    const changes: FolderChanges[1] = [];
    for (const [name, was] of stored) {
      const kind = kinds.get(name);
      if (kind === was) continue;
      const below = childPath(path, name);
      if (this.#roots.has(below)) continue;
      const isAbsentDisk = kind === undefined && this.#holdsMount(below) && !names.includes(name);
      if (this.#aboveRoots.has(below) || isAbsentDisk) {
        // What lies below it stays.
        const keptAs = kind ?? DIR | UNLISTED;
        if (keptAs !== was) changes.push([name, keptAs]);
        continue;
      }
      if (kind === undefined || (kind & TYPE_BITS) !== (was & TYPE_BITS)) changes.push([name, GONE]);
      if (kind !== undefined) changes.push([name, kind]);
    }
    for (const [name, kind] of kinds) if (!stored.has(name)) changes.push([name, kind]);
    return changes;
  }

  #holdsMount(path: string): boolean {
    for (const mount of this.names.mounts) if (isWithin(mount, path)) return true;
    return false;
  }
}

function updateChildren(folder: Folder, roles: Map<string, FolderRole>): Visit {
  const lost = [...(folder.children?.values() ?? [])].filter((child) => roles.get(child.name) !== child.role);
  const found: Folder[] = [];
  for (const [name, role] of roles) {
    if (folder.children?.get(name)?.role === role) continue;
    const child = new Folder(folder, name, role);
    folder.children ??= new Map();
    folder.children.set(child.name, child);
    found.push(child);
  }
  return { found, lost };
}

/** The folders above an absolute path, from `/` down. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let slash = path === '/' ? -1 : 0; slash >= 0; slash = path.indexOf('/', slash + 1)) {
    folders.push(path.slice(0, slash) || '/');
  }
  return folders;
}
