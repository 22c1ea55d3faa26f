// The paths by which rows name their games.

/** With `/` between folders. A leading `./` stays only where it is the whole folder, to say "at the top". */
export function tidyPath(file: string): string {
  if (!/[/\\]/.test(file)) return file.trim();
  const path = file.trim().replace(/[/\\]+/g, '/');
  const folder = folderOf(path).replace(/^(\.\/)+/, '');
  return `${folder || '.'}/${fileNameOf(path).trim()}`;
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Empty if the path gives none. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** Returns what records call each of these games: its file's name, or its path if another one has that name too. */
export function shortNames(paths: readonly string[]): (path: string) => string {
  if (!paths.some((path) => path.includes('/'))) return String;
  const counts = new Map<string, number>();
  for (const name of paths.map(fileNameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (path) => {
    const name = fileNameOf(path);
    return counts.get(name) === 1 || folderOf(path) === '.' ? name : path;
  };
}
