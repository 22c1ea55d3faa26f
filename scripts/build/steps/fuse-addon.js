// Compiles the patched FUSE addon. Where that can't be done, mounts use the package's own binary.
import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { includeFolders, patchedSource } from '../fuse-addon/source.js';

const FLAGS = ['-O2', '-s', '-shared', '-fPIC', '-pthread', '-D_FILE_OFFSET_BITS=64'];
const NOTICE = 'Built from fuse-native (Mathias Buus, MIT licence), with changes. It links to libfuse (LGPL 2).\n';

export default function buildFuseAddon() {
  const source = patchedSource();
  const cached = `build/fuse-addon/${hash('sha256', [source, FLAGS, process.arch].join()).slice(0, 16)}.node`;
  if (!fs.existsSync(cached)) {
    fs.rmSync('build/fuse-addon', { recursive: true, force: true });
    fs.mkdirSync('build/fuse-addon', { recursive: true });
    const includes = includeFolders().map((folder) => `-I${folder}`);
    const args = [...FLAGS, ...includes, '-x', 'c', '-', '-l:libfuse.so.2', '-o', `${cached}.tmp`];
    const { status, stderr } = spawnSync(process.env.CC || 'cc', args, { input: source, encoding: 'utf8' });
    if (status !== 0) {
      const cause = /^.*(error|cannot find).*$/m.exec(stderr ?? '')?.[0] ?? 'there is no C compiler';
      console.warn(`Mounts will be slower, with coarser times: the FUSE addon was not compiled (${cause}).`);
      return;
    }
    fs.renameSync(`${cached}.tmp`, cached);
  }
  fs.mkdirSync('dist/native', { recursive: true });
  fs.copyFileSync(cached, `dist/native/fuse-${process.arch}.node`);
  fs.writeFileSync('dist/native/NOTICE', NOTICE);
}
