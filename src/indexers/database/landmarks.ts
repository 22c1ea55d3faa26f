/** The paths that a scan must look for whatever the listings say, as a tree of names. */
export interface Landmark {
  children: Map<string, Landmark>;
  /** One of the database's `dirs`. */
  isRoot: boolean;
  /** One of the `dirs` is here or below. */
  leadsToRoot: boolean;
  /** The last scan found a mount of its own here. */
  wasMount: boolean;
}

export function landmarksOf(roots: readonly string[], mounts: readonly string[]): Landmark {
  const blank = (): Landmark => ({ children: new Map(), isRoot: false, leadsToRoot: false, wasMount: false });
  const top = blank();
  const trailTo = (path: string): Landmark[] => {
    const trail = [top];
    for (const name of path.split('/').filter(Boolean)) {
      const { children } = trail.at(-1)!;
      if (!children.has(name)) children.set(name, blank());
      trail.push(children.get(name)!);
    }
    return trail;
  };
  for (const trail of roots.map(trailTo)) {
    for (const landmark of trail) landmark.leadsToRoot = true;
    trail.at(-1)!.isRoot = true;
  }
  for (const path of mounts) trailTo(path).at(-1)!.wasMount = true;
  return top;
}
