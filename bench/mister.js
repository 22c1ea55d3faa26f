import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadCore, VIEW } from '../test/support/board.js';

const PATIENCE_MS = 30_000;

/** `next` loads the next of the cores, and resolves when its view can be listed. */
export function switcher(bench, cores) {
  let at = -1;
  const current = () => cores[at % cores.length];
  const next = async () => {
    at++;
    loadCore(bench, current());
    const view = bench.path('mister/media/fat/games', current(), VIEW);
    const isShown = async () => (await fs.promises.readdir(view).catch(() => [])).includes('A-Z');
    for (const end = performance.now() + PATIENCE_MS; !(await isShown()); await sleep(2)) {
      if (performance.now() > end) throw new Error(`the view of ${current()} never came`);
    }
  };
  return { next, current };
}

/** In bytes. Pages of Node that other programs on the machine share are counted whole, as they would be on a board. */
export function pssOf(pids) {
  const kib = (text, name) => Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(text)[1]);
  let anonymous = 0;
  const files = new Map();
  for (const pid of pids) {
    for (const mapping of fs.readFileSync(`/proc/${pid}/smaps`, 'utf8').split(/^(?=[0-9a-f]+-[0-9a-f]+ )/m)) {
      const [, , offset, device, inode] = mapping.split(/\s+/, 5);
      const key = `${device} ${inode} ${offset}`;
      anonymous += kib(mapping, 'Anonymous');
      files.set(key, Math.max(files.get(key) ?? 0, kib(mapping, 'Rss') - kib(mapping, 'Anonymous')));
    }
  }
  return 1024 * [...files.values()].reduce((sum, size) => sum + size, anonymous);
}
