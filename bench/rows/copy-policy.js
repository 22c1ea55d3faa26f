// A policy of three copies over a million files. Nine backup disks hold two more copies of all but every 50th folder,
// so the ten catalogs have three million files. The disks never existed.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { runtimeFolder } from '../../src/base/runtime-folder.ts';
import { storeCatalog } from '../../test/support/stored-catalog.js';

const FILES = 1_000_000;
const IN_FOLDER = 20;
const BACKUP_DISKS = 9;
const TARGETS = { ms: 10_000, bytes: 300_000_000 };

const isShort = (folder) => folder % 50 === 0;

function filesOf(prefix, hasFolder) {
  const files = [];
  for (let folder = 0; folder < FILES / IN_FOLDER; folder++) {
    if (!hasFolder(folder)) continue;
    for (let n = folder * IN_FOLDER; n < (folder + 1) * IN_FOLDER; n++) {
      const path = `${prefix}Pictures/${1980 + (folder % 45)}/roll ${folder}/IMG_${n}.jpg`;
      const size = 100_000 + ((n * 7919) % 5_000_000);
      const stamp = { size, blocks: Math.ceil(size / 4096) * 8, mode: 0o644, mtime: 1e9 + n, mtimeNs: n };
      files.push({ path, type: 'file', ...stamp, inode: n + 11, birth: n % 16_381, hash: hash('sha256', String(n)) });
    }
  }
  return files;
}

async function storeDisk(bench, name, files) {
  const binding = { type: 'ext4', uuid: name, path: '/', ownMount: true };
  await storeCatalog(bench, name, files, { binding, free: 2 ** 38, total: 2 ** 42 });
  bench.declare('Catalog', name, { source: { uuid: name }, hash: 'sha256' });
}

export default {
  async run(bench) {
    await storeDisk(
      bench,
      'nas',
      filesOf('', () => true),
    );
    for (let disk = 0; disk < BACKUP_DISKS; disk++) {
      const isFirst = (folder) => folder % BACKUP_DISKS === disk;
      const isSecond = (folder) => (folder + 4) % BACKUP_DISKS === disk && !isShort(folder);
      await storeDisk(
        bench,
        `disk-${disk}`,
        filesOf('nas/', (folder) => isFirst(folder) || isSecond(folder)),
      );
    }
    bench.declare('CopyPolicy', 'all', { files: 'nas', copies: 3, fill: 'disk-*' });
    await bench.alcove(['apply']);
    const [{ policy }] = (await bench.json(['status', 'all'])).resources;
    if (policy.files !== FILES || policy.short.files !== FILES / 50) throw new Error('the judgement is wrong');

    const status = bench.command('status', 'all');
    const forget = () => fs.rmSync(runtimeFolder(bench.paths), { recursive: true });
    const work = 'judging a policy, a million files on ten disks';
    forget();
    bench.report({ work, unit: 'ms', ours: await bench.time(status), target: TARGETS.ms });
    forget();
    bench.report({ work: `${work}: memory`, unit: 'bytes', ours: await bench.peakOf(status), target: TARGETS.bytes });
    const again = { ours: bench.command('apply'), theirs: bench.node };
    await bench.compare({ work: 'apply with nothing new, and that policy', against: "Node's start", ...again });
  },
};
