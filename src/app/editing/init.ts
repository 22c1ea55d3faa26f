import fs from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { packageRoot } from '../../base/installation.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import { resolvePath } from '../../base/paths.ts';
import { findManifestFiles } from '../../manifests/find-files.ts';
import { defaultFolder, manifestPath, rememberFolder, SCHEMA_FILE, SCHEMA_LINE } from '../../manifests/folder.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';

export interface Initialised {
  folder: string;
  /** The starter manifests. There are none if the folder had manifests already. */
  written: string[];
  /** Whether commands in the current folder use `folder` without `-f`. */
  isDefault: boolean;
}

/** Writes the schema for editors, and starter manifests if the folder has none. */
export const init = defineOperation({
  name: 'init',
  access: 'write',
  input: inputSchema([0, 1], {}),
  run({ args: [given] }, { paths, cwd }): Initialised {
    const folder = given === undefined ? defaultFolder(paths) : resolvePath(given, cwd, paths.home);
    refuseToLockOut(folder);
    fs.mkdirSync(fsPath(folder), { recursive: true });
    const schema = fs.readFileSync(join(packageRoot, 'dist', 'manifest.schema.json'));
    writeAtomic(join(folder, SCHEMA_FILE), schema, 0o644);
    const written = findManifestFiles(folder).length === 0 ? writeStarters(folder) : [];
    if (given !== undefined) rememberFolder(paths, folder);
    return { folder, written, isDefault: manifestPath(paths, undefined, cwd) === folder };
  },
});

function writeStarters(folder: string): string[] {
  const starters = join(packageRoot, 'init', 'starter');
  const edits = new Map<string, string>();
  for (const name of fs.readdirSync(starters)) {
    edits.set(join(folder, name), SCHEMA_LINE + fs.readFileSync(join(starters, name), 'utf8'));
  }
  // Another command may have written a file of the same name by now, and that one stays.
  const existingFile = saveEdits(edits, new Map());
  return existingFile === undefined ? [...edits.keys()] : [];
}
