import { hash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { cached } from '../../../scripts/cross/cache.js';
import { Refusal, requireTools, runTool } from '../../../scripts/cross/tools.js';

/** Node 24 has no release for ARMv7. */
export const NODE_VERSION = 'v20.20.2';

const RELEASE = `node-${NODE_VERSION}-linux-armv7l`;

async function download(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(15 * 60_000) });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (error) {
    const cause = error.cause?.message || error.message;
    throw new Refusal(`${url} could not be fetched: ${cause}. Use --node PATH or --without-node.`);
  }
}

/** The official release, from `mirror`, checked against the checksum that is published beside it. */
export async function officialNode(mirror) {
  const name = `${RELEASE}.tar.gz`;
  const folder = await cached('node', [mirror, name], async (into) => {
    const base = `${mirror.replace(/\/$/, '')}/${NODE_VERSION}`;
    console.error(`Fetching ${base}/${name}`);
    const sums = String(await download(`${base}/SHASUMS256.txt`)).split('\n');
    const [published] = sums.map((line) => line.trim().split(/\s+/)).find(([, file]) => file === name) ?? [];
    if (!published) throw new Refusal(`${base}/SHASUMS256.txt does not list ${name}`);
    const archive = await download(`${base}/${name}`);
    const actual = hash('sha256', archive);
    if (actual !== published) throw new Refusal(`${name} has the checksum ${actual}, but ${published} is published`);
    await unpack(archive, into);
  });
  return nodeAt(folder);
}

async function unpack(archive, into) {
  requireTools('tar');
  fs.writeFileSync(join(into, 'release'), archive);
  const members = ['--strip-components=1', '--wildcards', '--no-wildcards-match-slash', '*/bin/node', '*/LICENSE'];
  await runTool('tar', ['-xf', 'release', ...members], { cwd: into });
  fs.rmSync(join(into, 'release'));
}

/** `{ binary, licence }` of a copy at hand: the program itself, a release's folder, or its archive. */
export async function nodeAt(path) {
  if (!fs.existsSync(path)) throw new Refusal(`${path}: no such file or folder`);
  if (/\.(tar\.\w+|tgz)$/.test(path)) {
    const archive = fs.readFileSync(path);
    return nodeAt(await cached('node', hash('sha256', archive), (into) => unpack(archive, into)));
  }
  if (fs.statSync(path).isDirectory()) return nodeAt(join(path, 'bin/node'));
  const licence = join(dirname(path), '../LICENSE');
  return { binary: path, licence: fs.existsSync(licence) ? licence : undefined };
}
