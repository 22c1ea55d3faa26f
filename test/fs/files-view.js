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

/** Mounts the view in fixtures/files-view.js. `addon` is `patched` or `stock`. */
export function mountFiles(box, spec, { addon, env, ...settings } = {}) {
  return mountProgram(box, `../build/test/${name}`, spec, { env: { ALCOVE_FUSE_ADDON: addon, ...env }, ...settings });
}
