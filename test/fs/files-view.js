import fs from 'node:fs';
import { join, relative } from 'node:path';
import { buildSync } from 'esbuild';
import { packageRoot } from '../../src/base/installation.ts';
import { mountProgram } from '../support/mount.js';

const FOLDER = join(packageRoot, 'build');
const name = `files-view-${relative(packageRoot, process.argv[1]).replace(/\W/g, '-')}`;

// Two folders below the package's root, like every bundle, but outside dist/, which is shipped.
buildSync({
  entryPoints: [join(import.meta.dirname, 'fixtures/files-view.js')],
  outfile: join(FOLDER, 'test', `${name}.cjs`),
  bundle: true,
  platform: 'node',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '__dirname' },
});

const PROGRAM = `../build/test/${name}`;

export const ADDONS = [
  { addon: 'direct', skip: !fs.existsSync(join(packageRoot, 'dist/native')) && 'needs a C compiler' },
  { addon: 'stock', skip: process.arch !== 'x64' && 'fuse-native has a binary for x64 only' },
];

/** Mounts the view in fixtures/files-view.js. `addon` is `direct` or `stock`. */
export function mountFiles(box, spec, { addon, env, ...settings } = {}) {
  return mountProgram(box, PROGRAM, spec, { env: { ALCOVE_FUSE_ADDON: addon, ...env }, ...settings });
}

/** Has another process open a file. The function that this gives has it print the file's size and contents, and close it. */
export async function hold(box, path) {
  const child = box.start('sh', ['-ec', 'exec 3<"$1"; echo open >&2; read go; stat -c %s - <&3; cat <&3', 'sh', path]);
  await box.until(() => child.output().stderr);
  return async () => {
    child.stdin.end('go\n');
    return (await child.done).bytes;
  };
}
