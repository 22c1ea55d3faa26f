import { hash } from 'node:crypto';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/**
 * A folder that `fill` has filled, now or in an earlier run with the same `inputs`. It is outside the checkout, and is
 * given its name only when it is whole.
 */
export async function cached(name, inputs, fill) {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'alcove-build');
  const folder = join(cache, `${name}-${hash('sha256', JSON.stringify(inputs)).slice(0, 12)}`);
  if (fs.existsSync(folder)) return folder;
  fs.mkdirSync(cache, { recursive: true });
  const unfinished = fs.mkdtempSync(`${folder}.part-`);
  try {
    await fill(unfinished);
    if (!fs.existsSync(folder)) fs.renameSync(unfinished, folder);
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
  return folder;
}
