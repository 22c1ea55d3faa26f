// Where `watch --git` keeps a repository, for the commands that run beside it. Nothing here runs git.
//
//   DATA/clones/HASH/git            the bare clone
//                   /trial          the newest commit, while it is checked
//                   /tree           the commit in force
//                   /commit         the id of that commit
//                   /contents.json  what should be in `tree`
//                   /outgoing.jsonl an export, on its way into a commit
import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../base/digest.ts';
import { type Problem, unlessDamaged } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { readInventory } from '../../store/inventory.ts';
import { readJsonFile, writeJsonFile } from '../../store/json-file.ts';
import type { EntryType } from './checkout-gaps.ts';
import { isWatched, pushedSources } from './source-status.ts';

const CONTENTS_FORMAT = 1;

/** The commit in force of a repository that `watch --git` follows, or has followed. */
export interface Checkout {
  /** The name of the source in the inventory: `git URL`, or `git URL (PATH)`. */
  source: string;
  commit: string;
  /** The manifest folder or file. It may be read, but only `watch` may apply it: see `readCheckout`. */
  manifests: string;
  /** Whether `watch` follows the repository now. */
  isWatched: boolean;
}

/** What a commit should have once it is unpacked. */
export interface Contents {
  commit: string;
  /** The id of what is unpacked: the commit itself, or a tree that also has the files of its submodules. */
  tree: string;
  /** The value of `--path`. */
  manifestPath?: string;
  entries: [path: string, type: EntryType][];
  /** The submodules that are needed and could not be fetched. */
  unfetched: [path: string, failure: Problem][];
}

/** The folder that has everything of one git source. */
export function cloneFolder(paths: Paths, source: string): string {
  return join(paths.data, 'clones', digest(source));
}

/** Whether a path lies in the clone of a `watch --git --push` that is running. */
export function isInPushedClone(paths: Paths, path: string): boolean {
  return pushedSources(paths).some((source) => path.includes(`/clones/${digest(source)}/`));
}

/** The manifest folder or file, from the top of the repository. */
export function manifestPathOf({ manifestPath, entries }: Contents): string {
  return manifestPath ?? (entries.some(([path]) => path === 'manifests') ? 'manifests' : '.');
}

/** Undefined if the file is absent or damaged. It is then made again from the clone. */
export function readContents(folder: string): Contents | undefined {
  return unlessDamaged(() => readJsonFile<Contents>(join(folder, 'contents.json'), CONTENTS_FORMAT));
}

export function writeContents(folder: string, contents: Contents): void {
  writeJsonFile(join(folder, 'contents.json'), CONTENTS_FORMAT, contents);
}

/** The checkout of each git source that has been applied. */
export function checkoutsInForce(paths: Paths): Checkout[] {
  return Object.entries(readInventory(paths).sources).flatMap(([source, { commit }]) => {
    const folder = cloneFolder(paths, source);
    const tree = join(folder, 'tree');
    if (commit === undefined || !fs.existsSync(tree)) return [];
    const contents = readContents(folder);
    const path = contents ? manifestPathOf(contents) : guessManifestPath(source, tree);
    return { source, commit, manifests: join(tree, path), isWatched: isWatched(paths, source) };
  });
}

/** A clone made by Alcove 0.1 has no record of its contents. If `--path` was given, the source's name ends in it. */
function guessManifestPath(source: string, tree: string): string {
  const given = / \((.*)\)$/s.exec(source)?.[1];
  return given ?? (fs.existsSync(join(tree, 'manifests')) ? 'manifests' : '.');
}
