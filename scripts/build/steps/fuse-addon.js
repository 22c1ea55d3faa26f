// Compiles the patched FUSE addon. On a machine without the tools for that, mounts use the package's own binary.
// REQUIRE_ADDON=1 makes that a failure too, so that CI can't pass with the addon's tests skipped.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { compileAddon, FLAGS } from '../fuse-addon/compile.js';
import { patchedSource } from '../fuse-addon/source.js';

const NOTICE = 'Built from fuse-native (Mathias Buus, MIT licence), with changes. It links to libfuse (LGPL 2).\n';

export default function buildFuseAddon() {
  const source = patchedSource();
  const cached = `build/fuse-addon/${hash('sha256', [source, FLAGS, process.arch].join()).slice(0, 16)}.node`;
  if (!fs.existsSync(cached)) {
    fs.rmSync('build/fuse-addon', { recursive: true, force: true });
    fs.mkdirSync('build/fuse-addon', { recursive: true });
    const { lacking } = compileAddon(source, `${cached}.tmp`);
    if (lacking) {
      if (process.env.REQUIRE_ADDON) throw new Error(`The FUSE addon was not compiled (${lacking}).`);
      console.warn(`Mounts will be slower, with coarser times: the FUSE addon was not compiled (${lacking}).`);
      return;
    }
    fs.renameSync(`${cached}.tmp`, cached);
  }
  fs.mkdirSync('dist/native', { recursive: true });
  fs.copyFileSync(cached, `dist/native/fuse-${process.arch}.node`);
  fs.writeFileSync('dist/native/NOTICE', NOTICE);
}
