import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { FSWatcher } from 'chokidar';
import { resolveLocally } from '../../base/local-path.ts';
import type { Mount } from '../../base/mount-table.ts';
import { findManifestFiles, isManifestName, isSkippedName } from '../../manifests/find-files.ts';

export type OnFileEvent = (path: string, isManifest: boolean) => void;

/** chokidar would look at every entry of a watched folder, and a mount point there that hangs would block a thread for ever. */
class FolderWatcher extends FSWatcher {
  override createScanStream(): undefined {
    return undefined;
  }
}

interface Interest {
  /** Every manifest and sub-folder in these is of interest. */
  manifestFolders: Set<string>;
  /** Files, and the first missing folder on the way to one. */
  paths: Set<string>;
  /** Every name that comes or goes in these is of interest. */
  listedFolders: Set<string>;
}

/**
 * Reports changes to manifests and to the files that parts read. It watches the folders that contain them, and not the
 * files themselves, because an editor may save by renaming a new file over the old. Sub-folders are not watched with it.
 */
export class FileEvents {
  /** Whether some path lies on a share or a FUSE mount. Those send no event for a remote change, and a watcher could hang on them. */
  hasBlindSpot = false;
  readonly #onEvent: OnFileEvent;
  readonly #onStart: () => void;
  #watcher?: FSWatcher;
  #signature = '';

  /** `onStart` is called whenever watching has begun anew: a change may have come just before. */
  constructor(onEvent: OnFileEvent, onStart: () => void) {
    this.#onEvent = onEvent;
    this.#onStart = onStart;
  }

  /** One of `files` that ends in `/` also stands for the names in that folder. */
  async follow(manifests: string | undefined, files: string[], mounts: Mount[]): Promise<void> {
    this.hasBlindSpot = false;
    const local = (path: string): string[] => this.#watchable(path, mounts);
    const folders = new Set<string>();
    const manifestFiles: string[] = [];
    if (manifests !== undefined) {
      for (const real of local(manifests)) manifestFiles.push(manifests, ...manifestsBelow(real, folders));
    }
    // Both a link and what it points to can change.
    const linkAndTarget = (path: string): string[] => [
      ...local(dirname(path)).map((folder) => join(folder, basename(path))),
      ...local(path),
    ];
    const paths = new Set([...manifestFiles, ...files].flatMap(linkAndTarget).map(firstMissing));
    const listed = files.filter((path) => path.endsWith('/')).flatMap(local);
    const listedFolders = new Set(listed.filter((folder) => fs.existsSync(folder)));
    const interest = { manifestFolders: folders, paths, listedFolders };
    const watched = [
      ...new Set([...folders, ...listedFolders, ...[...interest.paths].map((path) => dirname(path))]),
    ].sort();
    // A folder that was replaced, or mounted over, needs a new watch.
    const signature = JSON.stringify([[...interest.paths].sort(), watched.map(identityOf)]);
    if (signature === this.#signature) return;
    this.#signature = signature;
    await this.close();
    this.#watcher = this.#start(watched, interest);
  }

  async close(): Promise<void> {
    await this.#watcher?.close();
  }

  /** The real path, or nothing if it can't be watched. */
  #watchable(path: string, mounts: Mount[]): string[] {
    const { path: real, blocked } = resolveLocally(path, mounts);
    if (!blocked && real.isWellFormed()) return [real];
    this.hasBlindSpot = true;
    return [];
  }

  #start(folders: string[], { manifestFolders, paths, listedFolders }: Interest): FSWatcher {
    const isManifest = (path: string): boolean =>
      manifestFolders.has(dirname(path)) &&
      (isManifestName(basename(path)) || manifestFolders.has(path) || isNewFolder(path));
    const report = (path: string, event: string): void => {
      // A folder that was removed and made again may have its old inode number.
      if (folders.includes(path)) this.#signature = '';
      const changesListing = event === 'rename' && listedFolders.has(dirname(path));
      if (isManifest(path) || paths.has(path) || changesListing) this.#onEvent(path, isManifest(path));
    };
    return new FolderWatcher({ depth: 0, ignoreInitial: true })
      .add(folders)
      .on('raw', (event, name, details) =>
        report(join((details as { watchedPath: string }).watchedPath, name ?? ''), event),
      )
      .on('ready', this.#onStart)
      .on('error', () => (this.hasBlindSpot = true));
  }
}

function manifestsBelow(path: string, folders: Set<string>): string[] {
  try {
    return findManifestFiles(path, folders);
  } catch {
    // Missing, unreadable or a single file: its parent is watched, and the feed reports what is wrong.
    folders.delete(path);
    return [];
  }
}

/** The path itself if its folder exists. Otherwise the outermost missing folder on the way to it. */
function firstMissing(path: string): string {
  return path === '/' || fs.existsSync(dirname(path)) ? path : firstMissing(dirname(path));
}

function identityOf(folder: string): string {
  const stats = statOf(folder);
  return `${stats?.dev}:${stats?.ino}:${stats?.birthtimeMs}:${folder}`;
}

function isNewFolder(path: string): boolean {
  return !isSkippedName(basename(path)) && (statOf(path)?.isDirectory() ?? false);
}

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}
