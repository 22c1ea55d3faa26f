// sharp's binaries for any processor. `npm ci` installs only those for this machine.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { cached } from '../cross/cache.js';
import { filesBelow } from '../cross/packages.js';
import { Refusal, runTool } from '../cross/tools.js';

/** Names in the tree, each with its path. */
export async function sharpFiles(root, { arch }) {
  const { packages } = JSON.parse(fs.readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const files = [];
  for (const name of [`@img/sharp-linux-${arch}`, `@img/sharp-libvips-linux-${arch}`]) {
    const place = `node_modules/${name}`;
    const folder = fs.existsSync(join(root, place)) ? join(root, place) : await fetchPackage(name, packages[place]);
    files.push(...filesBelow(folder).map((file) => [`${place}/${file}`, join(folder, file)]));
  }
  return files;
}

/** The folder of a package, in the version and with the checksum that the lock file has for it. */
function fetchPackage(name, { version, integrity }) {
  return cached('sharp', [name, integrity], async (cwd) => {
    console.error(`Fetching ${name}`);
    const archive = await runTool('npm', ['pack', '--loglevel=error', `${name}@${version}`], { cwd });
    const actual = `sha512-${hash('sha512', fs.readFileSync(join(cwd, archive)), 'base64')}`;
    if (actual !== integrity) throw new Refusal(`${name} does not have the checksum that package-lock.json gives`);
    await runTool('tar', ['-xzf', archive, '--strip-components=1'], { cwd });
    fs.rmSync(join(cwd, archive));
  });
}
