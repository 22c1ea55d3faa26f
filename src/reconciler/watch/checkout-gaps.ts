// A checkout can lack something that the commit's author had: a submodule, the target of a link, a file kept in Git LFS.
// A resource that is declared in such a gap would look deleted, and be pruned. This file finds the gaps that matter.
import fs from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { fromBytes, fsPath, isWithin, listNames } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import { isManifestName, isSkippedName } from '../../manifests/find-files.ts';

const MOST_LINKS = 40;
const LFS_POINTER_START = 'version https://git-lfs.github.com/spec/';
const LARGEST_LFS_POINTER = 1024;

export type EntryType = 'file' | 'folder' | 'link' | 'submodule';

/** A folder into which a commit was unpacked, and what git says should be in it. */
export interface UnpackedTree {
  /** The real path of the folder. */
  top: string;
  /** By path from `top`. A submodule that has been fetched is a plain folder here. */
  entries: ReadonlyMap<string, EntryType>;
}

export interface Gap {
  /** From the top of the repository. */
  path: string;
  reason: 'submodule' | 'lfs-pointer' | 'not-written' | 'link-not-written' | 'link-leads-out' | 'link-leads-nowhere';
  /** A resource is known to need it. Otherwise it only may contain manifests, or files to index. */
  isRequired?: boolean;
}

/** Where a path leads. `elsewhere` has nothing to check: it is simply absent, or is on this machine outside the tree. */
type Destination = { type: 'file' | 'folder'; path: string } | { type: 'gap'; gap: Gap } | { type: 'elsewhere' };

const EXPLANATIONS: Record<Gap['reason'], [message: string, remedy: string]> = {
  submodule: ['this submodule has not been fetched', 'Check its entry in .gitmodules.'],
  'lfs-pointer': ['this is a Git LFS pointer, not the file', 'Commit the file without LFS, or install git-lfs.'],
  'not-written': [
    'this is in the commit, but not in the checkout',
    'If it stays so, check that no two names differ only in case.',
  ],
  'link-not-written': ['this link was checked out as a plain file', "Replace the link, or check git's core.symlinks."],
  'link-leads-out': ['this link leads out of the repository', 'Commit what it leads to, or use a submodule.'],
  'link-leads-nowhere': ['this link leads nowhere, or to an empty folder', 'Supply what it leads to, or remove it.'],
};

export function explainGap({ path, reason }: Gap): Problem {
  const [message, remedy] = EXPLANATIONS[reason];
  return { code: 'git', message, remedy, position: { file: path } };
}

/** The gaps on the way to the manifest folder or file, and within it. It looks where `findManifestFiles` looks. */
export function gapsInManifests(tree: UnpackedTree, manifestPath: string): Gap[] {
  const gaps: Gap[] = [];
  const visited = new Set<string>();
  const children = childrenByFolder(tree);

  function visit(path: string, isManifest: boolean): void {
    const destination = follow(tree, path);
    if (destination.type === 'gap') gaps.push(destination.gap);
    if (destination.type === 'file' && isManifest) gaps.push(...gapsInFile(tree, destination.path));
    if (destination.type === 'folder' && !visited.has(destination.path)) visitFolder(destination.path);
  }

  function visitFolder(folder: string): void {
    visited.add(folder);
    const namesOnDisk = new Set(unlessFailing(() => listNames(join(tree.top, folder))));
    for (const name of children.get(folder) ?? []) {
      const path = join(folder, name);
      const type = tree.entries.get(path);
      if (isSkippedName(name) || (type === 'file' && !isManifestName(name))) continue;
      if (type === 'submodule' || namesOnDisk.has(name)) visit(path, isManifestName(name));
      else gaps.push({ path, reason: 'not-written' });
    }
  }

  visit(manifestPath, true);
  return gaps;
}

/** The gaps in the files and folders that specs name, such as lists and exports. */
export function gapsInSpecs(tree: UnpackedTree, specs: unknown[]): Gap[] {
  const named = new Set(stringsIn(specs).filter((text) => isWithin(text, tree.top)));
  const submodules = [...tree.entries].filter(([, type]) => type === 'submodule').map(([path]) => path);
  return [...named].flatMap((absolute): Gap[] => {
    const destination = follow(tree, relative(tree.top, absolute));
    switch (destination.type) {
      case 'file':
        return gapsInFile(tree, destination.path);
      case 'folder':
        return submodules
          .filter((path) => destination.path === '.' || isWithin(path, destination.path))
          .map((path) => ({ path, reason: 'submodule' }));
      case 'gap':
        // A broken link here is like any missing file: the resource waits for it, and says so.
        return ['submodule', 'link-not-written'].includes(destination.gap.reason)
          ? [{ ...destination.gap, isRequired: true }]
          : [];
      case 'elsewhere':
        return [];
    }
  });
}

function gapsInFile({ top }: UnpackedTree, path: string): Gap[] {
  const file = fsPath(join(top, path));
  const size = unlessFailing(() => fs.statSync(file).size);
  if (size === undefined) return [{ path, reason: 'not-written' }];
  const text = size <= LARGEST_LFS_POINTER ? unlessFailing(() => fs.readFileSync(file, 'latin1')) : undefined;
  return text?.startsWith(LFS_POINTER_START) ? [{ path, reason: 'lfs-pointer', isRequired: true }] : [];
}

/** Follows a path through the commit's own entries, so it never enters a mount that lies inside the tree. */
function follow(tree: UnpackedTree, start: string): Destination {
  const gapAt = (path: string, reason: Gap['reason']): Destination => ({ type: 'gap', gap: { path, reason } });
  const names = start.split('/');
  let reached = '.';
  let firstLink: string | undefined;
  let linkCount = 0;
  for (let name = names.shift(); name !== undefined; name = names.shift()) {
    const path = join(reached, name || '.');
    if (path === '..') return gapAt(firstLink ?? start, 'link-leads-out');
    const type = path === '.' ? 'folder' : tree.entries.get(path);
    if (type === undefined) return firstLink ? gapAt(firstLink, 'link-leads-nowhere') : { type: 'elsewhere' };
    if (type === 'submodule') return gapAt(path, 'submodule');
    if (type !== 'link') {
      reached = path;
      continue;
    }
    firstLink ??= path;
    linkCount++;
    const target = unlessFailing(() => fromBytes(fs.readlinkSync(fsPath(join(tree.top, path)), 'buffer')));
    if (target === undefined) return gapAt(path, 'link-not-written');
    if (linkCount > MOST_LINKS) return gapAt(firstLink, 'link-leads-nowhere');
    // An absolute link means the same in every checkout, so it is sound if this machine has its target.
    if (isAbsolute(target)) {
      return hasContents(join(target, ...names)) ? { type: 'elsewhere' } : gapAt(path, 'link-leads-nowhere');
    }
    names.unshift(...target.split('/'));
  }
  return { type: tree.entries.get(reached) === 'file' ? 'file' : 'folder', path: reached };
}

/** An empty folder does not count: it may be the mount point of a disk that is not connected. */
function hasContents(path: string): boolean {
  return unlessFailing(() => !fs.statSync(fsPath(path)).isDirectory() || listNames(path).length > 0) ?? false;
}

function childrenByFolder({ entries }: UnpackedTree): Map<string, string[]> {
  const children = new Map<string, string[]>();
  for (const path of entries.keys()) {
    const folder = dirname(path);
    const names = children.get(folder) ?? [];
    names.push(path.slice(path.lastIndexOf('/') + 1));
    children.set(folder, names);
  }
  return children;
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

function unlessFailing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
