// A git submodule that has not been checked out is an empty folder. Manifests that seem to be gone may be in it.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fromBytes, fsPath, isWithin, listNames } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';

/** The path of a submodule below `folder` that is not checked out, if there is one. */
export function absentSubmodule(folder: string): string | undefined {
  const repository = repositoryOf(folder);
  return repository === undefined ? undefined : absentIn(repository, folder);
}

function repositoryOf(folder: string): string | undefined {
  if (fs.existsSync(fsPath(join(folder, '.git')))) return folder;
  return folder === dirname(folder) ? undefined : repositoryOf(dirname(folder));
}

function absentIn(repository: string, folder: string): string | undefined {
  for (const submodule of submodulesOf(repository).filter((path) => isWithin(path, folder))) {
    // Git keeps the empty folder. If the folder is missing, a person has removed the submodule.
    const names = unlessMissing(() => listNames(submodule));
    if (names?.every((name) => name === '.git')) return submodule;
    const nested = absentIn(submodule, folder);
    if (nested !== undefined) return nested;
  }
  return undefined;
}

function submodulesOf(repository: string): string[] {
  const settings = unlessMissing(() => fs.readFileSync(fsPath(join(repository, '.gitmodules'))));
  if (!settings) return [];
  return [...fromBytes(settings).matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)]
    .map(([, path = '']) => join(repository, path))
    .filter((path) => path !== repository && isWithin(path, repository));
}
