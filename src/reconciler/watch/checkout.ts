// Where `watch --git` keeps a repository, for the commands that run beside it. Nothing here runs git.
//
//   DATA/clones/HASH/git      the bare clone
//                   /trial    the newest commit, while it is checked
//                   /tree     the commit in force
//                   /commit   the id of that commit
//                   /path     the manifest folder within it
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import { unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { readInventory } from '../../store/inventory.ts';
import { isWatched } from './source-status.ts';

/** The commit in force of a repository that `watch --git` follows, or has followed. */
export interface Checkout {
  /** The name of the source in the inventory: `git URL`, or `git URL (PATH)`. */
  source: string;
  commit: string;
  /** The manifest folder or file. It may be read, and must never be edited. */
  manifests: string;
  /** Whether `watch` follows the repository now. */
  isWatched: boolean;
}

/** The folder that has everything of one git source. */
export function cloneFolder(paths: Paths, source: string): string {
  return join(paths.data, 'clones', digest(source));
}

/** Where a commit's manifests are if `--path` is not given. */
export function defaultManifestPath(tree: string): string {
  return fs.existsSync(join(tree, 'manifests')) ? 'manifests' : '.';
}

/** The checkout of each git source that has been applied. */
export function checkoutsInForce(paths: Paths): Checkout[] {
  return Object.entries(readInventory(paths).sources).flatMap(([source, { commit }]) => {
    const folder = cloneFolder(paths, source);
    const tree = join(folder, 'tree');
    if (commit === undefined || !fs.existsSync(tree)) return [];
    const recordedPath = unlessMissing(() => fs.readFileSync(join(folder, 'path'), 'utf8'));
    // A clone made by Alcove 0.1 has no `path` file, but the source's name ends in the path that was given.
    const path = recordedPath || (/ \((.*)\)$/s.exec(source)?.[1] ?? defaultManifestPath(tree));
    return { source, commit, manifests: join(tree, path), isWatched: isWatched(paths, source) };
  });
}
