/** A file's name without its folder or its extension. The end of `Super Mario Bros. 3` or of `v1.1` is no extension. */
export function stemOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1).replace(/(?<=.)\.(?!\d+$)[a-z\d]{1,5}$/i, '');
}

/** Text without the differences that a FAT card, a Mac or a web page brings: letter case, accents' forms, hard spaces. */
export function foldName(name: string): string {
  return (/[^\0-\x7f]/.test(name) ? name.normalize().replaceAll('\u00a0', ' ') : name).toLowerCase();
}

/** What two names of one game share: `Tetris.zip` and `tetris.gb`. */
export function gameKey(name: string): string {
  return foldName(stemOf(name));
}

/** A test of whether a file is one of the games that `names` stand for. A name may lack its extension (`Mr.Do`). */
export function anyOfGames(names: Iterable<string>): (file: string) => boolean {
  const keys = new Set<string>();
  for (const name of names) keys.add(gameKey(name)).add(foldName(name));
  return (file) => keys.size > 0 && keys.has(gameKey(file));
}
