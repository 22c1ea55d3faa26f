import { hash } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { assert } from './test.js';

export const databaseIn = (served) => JSON.parse(fs.readFileSync(join(served, 'alcove.json'), 'utf8'));

/**
 * Does what MiSTer's Downloader does with the database in the folder `served`: it puts each file on the card that is not
 * there already. Returns the paths of those. `skip` is one that it fails to fetch.
 */
export function runDownloader(served, card, skip) {
  const fetched = [];
  for (const [path, file] of Object.entries(databaseIn(served).files)) {
    const target = join(card, path);
    if (path === skip || (fs.existsSync(target) && hash('md5', fs.readFileSync(target)) === file.hash)) continue;
    const bytes = fs.readFileSync(join(served, basename(file.url)));
    assert.deepEqual([hash('md5', bytes), bytes.length], [file.hash, file.size]);
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.writeFileSync(target, bytes);
    fetched.push(path);
  }
  return fetched;
}
