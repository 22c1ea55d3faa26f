import { join } from 'node:path';
import { canonicalJson } from '../../base/digest.ts';
import { type Paths, resolvePath, shortenPath } from '../../base/paths.ts';
import type { LolcateDatabase } from './config.ts';
import { rebaseIgnore } from './ignores.ts';

export function lolcateFolder({ configHome }: Paths): string {
  return join(configHome, 'lolcate');
}

export function lolcateIndexFile({ dataHome }: Paths, name: string): string {
  return join(dataHome, 'lolcate', name, 'db.lz4');
}

/** lolcate counts a relative folder from wherever it is run. */
export function absoluteDirs({ dirs }: LolcateDatabase, home: string): string[] {
  return dirs.map((dir) => resolvePath(dir, '.', home));
}

/** Whether two specs, with their defaults filled in, index the same. */
export function indexesAlike(a: object, b: object): boolean {
  return canonicalJson({ ...a, refresh: '' }) === canonicalJson({ ...b, refresh: '' });
}

/** The spec of a Database with the same meaning, as a user would type it, and warnings about what it can't express. */
export function databaseSpec(database: LolcateDatabase, home: string): { spec: object; warnings: string[] } {
  const dirs = absoluteDirs(database, home);
  const warnings: string[] = [];
  const ignore = database.ignores.flatMap((rule) => {
    const rulesByDir = dirs.map((dir) => rebaseIgnore(rule, dir));
    const all = [...new Set(rulesByDir.flat())];
    if (all.length === 0)
      warnings.push(`the ignore rule "${rule}" is left out: in lolcate it matched nothing below the folders`);
    else if (rulesByDir.some((rules) => rules.length < all.length))
      warnings.push(
        `the ignore rule "${rule}" became "${all.join('" and "')}", which now holds in each of the folders`,
      );
    return all;
  });
  const { skip, ignoreHidden, ignoreSymlinks, gitignore } = database;
  const spec = {
    dirs: dirs.map((dir) => shortenPath(dir, home)),
    ...(skip !== 'none' && { skip }),
    ...(ignoreHidden && { ignoreHidden }),
    ...(ignoreSymlinks ? { ignoreSymlinks } : { followSymlinks: true }),
    ...(gitignore && { gitignore }),
    ignoreFiles: ['.ignore'],
    ...(ignore.length > 0 && { ignore }),
    refresh: 'manual',
  };
  return { spec, warnings };
}
