import { comparePaths } from '../../base/bytes.ts';
import type { FolderListing } from '../walk/native-calls.ts';

/** The paths that a scan must look for whatever the listings say, as a tree of names. */
export interface RootMarker {
  children: Map<string, RootMarker>;
  /** One of the database's `dirs`. */
  isRoot: boolean;
  /** One of the `dirs` is here or below. */
  leadsToRoot: boolean;
  /** The last scan found a mount of its own here. */
  wasMount: boolean;
}

export function rootMarkersOf(roots: readonly string[], mounts: readonly string[]): RootMarker {
  const blank = (): RootMarker => ({ children: new Map(), isRoot: false, leadsToRoot: false, wasMount: false });
  const top = blank();
  const trailTo = (path: string): RootMarker[] => {
    const trail = [top];
    for (const name of path.split('/').filter(Boolean)) {
      const { children } = trail.at(-1)!;
      if (!children.has(name)) children.set(name, blank());
      trail.push(children.get(name)!);
    }
    return trail;
  };
  for (const trail of roots.map(trailTo)) {
    for (const marker of trail) marker.leadsToRoot = true;
    trail.at(-1)!.isRoot = true;
  }
  for (const path of mounts) trailTo(path).at(-1)!.wasMount = true;
  return top;
}

/** The type given to a root marker's name when its parent folder does not list it. */
export const MISSING = -2;

/** A folder's listing, with the names of the markers below it that it lacks. */
export function withRootMarkers(listing: FolderListing, marker: RootMarker): FolderListing {
  if (marker.children.size === 0) return listing;
  const names = [...listing.names];
  const types = [...listing.types];
  for (const name of marker.children.keys()) {
    const found = names.findIndex((each) => comparePaths(each, name) >= 0);
    const at = found < 0 ? names.length : found;
    if (names[at] === name) continue;
    names.splice(at, 0, name);
    types.splice(at, 0, MISSING);
  }
  return { names, types };
}
