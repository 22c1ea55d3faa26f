// The paths by which rows name their games.
import { nameOf, parentOf } from '../../base/entry-path.ts';

/** With `/` between folders. A leading `./` stays only where it is the whole folder, to say "at the top". */
export function tidyPath(file: string): string {
  if (!/[/\\]/.test(file)) return file.trim();
  const path = file.trim().replace(/[/\\]+/g, '/');
  const folder = parentOf(path).replace(/^(\.\/)+/, '');
  return `${folder || '.'}/${nameOf(path).trim()}`;
}

/** Returns what records call each of these games: its file's name, or its path if another one has that name too. */
export function shortNames(paths: readonly string[]): (path: string) => string {
  if (!paths.some((path) => path.includes('/'))) return String;
  const counts = new Map<string, number>();
  for (const name of paths.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (path) => {
    const name = nameOf(path);
    return counts.get(name) === 1 || parentOf(path) === '.' ? name : path;
  };
}
