// Which folder has the manifests, when a command is not told.
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { writeAtomic } from '../base/atomic-write.ts';
import { fromBytes, fsPath, realPath } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { refuseToLockOut } from '../base/ownership.ts';
import { type Paths, resolvePath } from '../base/paths.ts';
import { readInventory } from '../store/inventory.ts';

/** The schema for editors. Every release's `init` writes it, and nothing else does, so it also marks a manifest folder. */
export const SCHEMA_FILE = '.alcove.schema.json';
export const SCHEMA_LINE = `# yaml-language-server: $schema=./${SCHEMA_FILE}\n`;

/**
 * The manifest folder or file: the first there is of `-f`, `./manifests`, the folder last given to `init`, the one in
 * the user's configuration, the current folder if `init` made it, and the one folder made by `init` that has been applied.
 */
export function manifestPath(paths: Paths, given?: string, cwd = '.'): string {
  if (given !== undefined) return resolvePath(given, cwd, paths.home);
  if (statOf(join(cwd, 'manifests'))?.isDirectory()) return resolve(cwd, 'manifests');
  const remembered = rememberedFolder(paths);
  if (remembered !== undefined) return remembered;
  const configured = configuredFolder(paths);
  if (statOf(configured)) return configured;
  const { sources } = readInventory(paths);
  // A folder that was applied and is missing now must be reported, not replaced.
  const wasApplied = Object.entries(sources).some(([source, { link }]) => [source, link].includes(configured));
  if (wasApplied) return configured;
  if (wasMadeByInit(cwd)) return realPath(resolve(cwd));
  const applied = Object.keys(sources).filter((source) => source.startsWith('/'));
  const [clone, secondClone] = applied.filter(wasMadeByInit);
  return clone !== undefined && secondClone === undefined ? clone : configured;
}

function wasMadeByInit(folder: string): boolean {
  return statOf(join(folder, SCHEMA_FILE))?.isFile() ?? false;
}

/** Where `init` writes if it is given no folder. */
export function defaultFolder(paths: Paths): string {
  return rememberedFolder(paths) ?? configuredFolder(paths);
}

export function rememberFolder(paths: Paths, folder: string): void {
  if (rememberedFolder(paths) === folder) return;
  refuseToLockOut(dirname(pointerFile(paths)));
  fs.mkdirSync(dirname(pointerFile(paths)), { recursive: true });
  writeAtomic(pointerFile(paths), `${folder}\n`, 0o644);
}

function rememberedFolder(paths: Paths): string | undefined {
  const bytes = unlessMissing(() => fs.readFileSync(pointerFile(paths)));
  return (bytes && fromBytes(bytes).replace(/\n$/, '')) || undefined;
}

function pointerFile(paths: Paths): string {
  return join(paths.configHome, 'alcove', 'manifest-folder');
}

function configuredFolder(paths: Paths): string {
  return join(paths.configHome, 'alcove', 'manifests');
}

function statOf(path: string): fs.Stats | undefined {
  return unlessMissing(() => fs.statSync(fsPath(path)));
}
