// Reads one folder at a time by a database's rules. A scan (database-walk.ts) must come to the same names.
import fs from 'node:fs';
import { fsPath, realPath } from '../../../base/bytes.ts';
import { codeOf } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { mayHang, type Mount, mountHolding, readMountTable } from '../../../base/mount-table.ts';
import { childPath } from '../../../store/changes/change-tree.ts';
import { DIR, FILE, LINK, UNLISTED } from '../../../store/snapshot/block.ts';
import { type IgnoreRules, ignoreRules } from '../../walk/ignore-rules.ts';
import { isSkipped, isUntouchable } from '../../walk/mount-guard.ts';
import { withSlash } from '../../walk/mount-map.ts';
import { withShortPath } from '../../walk/short-path.ts';
import { listFolder, typeOfMode, UNKNOWN } from '../../walk/system-calls.ts';
import { ignoreFilesOf, isWanted, type RuledFolder, withIgnoreFile } from '../exclusions.ts';
import type { DatabaseRules } from '../rules.ts';
import type { Folder } from './folder.ts';

/** `barred`: the rules keep a walk out of it, so it counts as empty. `remote`: it is on a file system that may hang. */
export type Whereabouts = 'local' | 'remote' | 'barred';

export interface Listing {
  /** The kind to store for each name that the rules let through. */
  kinds: Map<string, number>;
  /** All the names on the disk. */
  names: string[];
}

export class FolderReader {
  /** The names of the ignore files that count. */
  readonly ignoreFiles: string[];
  table = readMountTable();
  readonly #rules: DatabaseRules;
  /** By root. */
  readonly #ignored: Map<string, IgnoreRules | undefined>;
  readonly #mayWait: boolean;

  /** With `mayWait`, shares are read too, so no folder is `remote`. */
  constructor(rules: DatabaseRules, mayWait: boolean) {
    this.#rules = rules;
    this.#mayWait = mayWait;
    this.ignoreFiles = ignoreFilesOf(rules);
    this.#ignored = new Map(rules.dirs.map((root) => [root, ignoreRules(rules.ignoreBelow?.[root] ?? rules.ignore)]));
  }

  /** Whether a walk goes on below an entry of this type. */
  isEntered(type: number): boolean {
    return type === DIR || (type === LINK && this.#rules.followSymlinks);
  }

  /** What to store for an entry of this type. */
  kindOf(type: number): number {
    return this.#rules.skip === (type === DIR ? 'dirs' : 'files') ? type | UNLISTED : type;
  }

  /** Finds out whether a new folder may be read, and where a root or a link leads. Throws if that can't be told. */
  locate(folder: Folder): Whereabouts {
    const { parent, role } = folder;
    const { oneFileSystem, followSymlinks } = this.#rules;
    if (role === 'way') return 'barred';
    const entered = mountHolding(this.table, folder.real);
    if (parent && entered?.path === folder.real) {
      const isOtherDevice = entered.device !== mountHolding(this.table, parent.real)?.device;
      if (isUntouchable(entered) || (oneFileSystem && isOtherDevice)) return 'barred';
    }
    const reached = role === 'folder' ? undefined : resolveLocally(folder.real, this.table);
    const mount = reached ? (reached.blocked ?? mountHolding(this.table, reached.path)) : entered;
    if (isSkipped(mount)) return 'barred';
    if (!this.#mayWait && mount && isRemote(mount)) return 'remote';
    if (reached) folder.target = withShortPath(folder.real, realPath);
    if (role === 'folder' && !oneFileSystem && !followSymlinks) return 'local';

    const { real } = folder;
    for (let above = parent; above; above = above.parent) if (above.real === real) return 'barred';
    const stats = statOf(real);
    const isOnOtherDevice = oneFileSystem && stats.dev !== statOf(folder.root.real).dev;
    return stats.isDirectory() && !isOnOtherDevice ? 'local' : 'barred';
  }

  /** Whether a folder is a mount point. A root counts as one if it is anywhere but on the system's own disk. */
  isOwnMount(folder: Folder): boolean {
    const mount = mountHolding(this.table, folder.real);
    return folder.parent ? mount !== mountHolding(this.table, folder.parent.real) : (mount?.path ?? '/') !== '/';
  }

  /** Whether a folder is the mount point of a disk that would be mounted if it were touched. */
  isIdleAutomount(folder: Folder): boolean {
    return mountHolding(this.table, folder.real)?.type === 'autofs';
  }

  wantsFile(folder: Folder, name: string): boolean {
    return isWanted(this.#rules, this.#placeOf(folder), name, FILE);
  }

  /** The ignore files are read only if the folder is new. Throws the system's error. */
  list(folder: Folder): Listing {
    return withShortPath(withSlash(folder.real), (access) => {
      const { names, types } = listFolder(access);
      if (folder.state === 'new') {
        folder.exclusions = folder.parent?.exclusions;
        for (const file of this.ignoreFiles.filter((name) => names.includes(name))) {
          folder.exclusions = withIgnoreFile(folder.exclusions, access + file, withSlash(folder.path).length);
        }
      }
      const place = this.#placeOf(folder);
      const kinds = new Map<string, number>();
      for (const [at, name] of names.entries()) {
        const listed = types[at] ?? UNKNOWN;
        const type = listed === UNKNOWN ? this.#typeAt(folder, access, name) : listed;
        if (type === undefined || !isWanted(this.#rules, place, name, type)) continue;
        if (this.#rules.skip !== 'files' || this.isEntered(type)) kinds.set(name, this.kindOf(type));
      }
      return { kinds, names };
    });
  }

  #placeOf({ path, root, exclusions }: Folder): RuledFolder {
    const ignored = this.#ignored.get(root.name);
    return { root: { from: withSlash(root.name).length, ignored }, prefix: withSlash(path), exclusions };
  }

  #typeAt(folder: Folder, access: string, name: string): number | undefined {
    const real = childPath(folder.real, name);
    if (this.table.some((mount) => mount.path === real)) return DIR;
    try {
      return typeOfMode(fs.lstatSync(fsPath(access + name)).mode);
    } catch (error) {
      // What can't be examined is treated as a folder, so that any earlier entries below it are kept.
      return codeOf(error) === 'ENOENT' ? undefined : DIR;
    }
  }
}

/** Such a file system sends no event for a change that another machine makes, and may hang whoever reads it. */
function isRemote(mount: Mount): boolean {
  return mount.path !== '/' && mayHang(mount);
}

function statOf(real: string): fs.Stats {
  return withShortPath(real, (short) => fs.statSync(fsPath(short)));
}
