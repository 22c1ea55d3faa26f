import fs from 'node:fs';
import { join } from 'node:path';

/** A PATH like a MiSTer's: BusyBox's programs, and of this machine's only `others`. */
export async function busyboxPath(box, ...others) {
  const bin = box.mkdir('board-bin');
  const found = await box.run('sh', ['-c', 'for name; do command -v "$name"; done', 'sh', 'busybox', ...others]);
  const [busybox, ...paths] = found.stdout.trim().split('\n');
  for (const name of (await box.run(busybox, ['--list'])).stdout.trim().split('\n'))
    fs.symlinkSync(busybox, join(bin, name));
  others.forEach((name, at) => fs.symlinkSync(paths[at], join(bin, name)));
  return bin;
}
