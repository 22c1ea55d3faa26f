// Real names in bulk: one copy of /usr as sparse files with the true sizes and times, and hard-linked copies of that.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, toBytes } from '../src/base/bytes.ts';
import { walkTree } from '../src/indexers/walk/walk-tree.ts';

const CACHE = process.env.ALCOVE_BENCH_CACHE || `/var/tmp/alcove-bench-${process.getuid()}`;

/** Builds a tree unless the cache has it whole. `build` returns its number of entries. */
export async function cached(name, build) {
  const path = join(CACHE, name);
  if (!fs.existsSync(`${path}.count`)) {
    console.error(`  building ${path}, which is kept for the next run`);
    fs.mkdirSync(CACHE, { recursive: true, mode: 0o700 });
    if (fs.lstatSync(CACHE).uid !== process.getuid()) throw new Error(`${CACHE} is not yours; set ALCOVE_BENCH_CACHE`);
    fs.rmSync(path, { recursive: true, force: true });
    fs.mkdirSync(path);
    fs.writeFileSync(`${path}.count`, String(await build(path)));
  }
  return { path, entries: Number(fs.readFileSync(`${path}.count`, 'utf8')) };
}

export function singleCopy() {
  return cached('single', async (root) => {
    let count = 0;
    for await (const { entries } of walkTree('/usr')) {
      for (const { path, type, size = 0, mtime = 0, mtimeNs = 0, target } of entries) {
        const copy = fsPath(join(root, path));
        count++;
        if (type === 'dir') fs.mkdirSync(copy, { recursive: true });
        else if (target !== undefined) fs.symlinkSync(toBytes(target), copy);
        else {
          const fd = fs.openSync(copy, 'w');
          fs.ftruncateSync(fd, size);
          fs.futimesSync(fd, mtime, mtime + mtimeNs / 1e9);
          fs.closeSync(fd);
        }
      }
    }
    return count;
  });
}

/** A tree of at least that many entries. */
export async function corpus(names) {
  const single = await singleCopy();
  const copies = Math.ceil(names / single.entries);
  return cached(`copies-${copies}`, (root) => {
    for (let copy = 1; copy <= copies; copy++) execFileSync('cp', ['-al', single.path, join(root, `copy${copy}`)]);
    return copies * single.entries + 1;
  });
}
