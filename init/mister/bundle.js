// Writes the zip that is unpacked at the root of a MiSTer's card, and on request the same for update_all.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { asTyped, build, ROOT, runCommandLine } from '../../scripts/cross/command-line.js';
import { Refusal, requireTools } from '../../scripts/cross/tools.js';
import { releaseFiles, zipContents } from './bundle/contents.js';
import { checkedBaseUrl, writeDownloaderFolder } from './bundle/downloader.js';
import { checkBinaries } from './bundle/elf.js';
import { NODE_VERSION, nodeAt, officialNode } from './bundle/node.js';
import { writeZip } from './bundle/zip.js';

const USAGE = `Usage: npm run bundle:mister -- [--node PATH | --without-node] [--output FILE] [--base-url URL]

  --node PATH      take Node for linux-armv7l from this archive, folder or program, and fetch none
  --without-node   leave Node out
  --output FILE    default: build/alcove-mister.zip
  --base-url URL   also write the folder "downloader" beside the zip, to be served at URL for update_all
  --no-build       take dist/ as it is

Without either of the first two, Node ${NODE_VERSION} is fetched from NODEJS_ORG_MIRROR or https://nodejs.org/dist.`;

const OPTIONS = {
  node: { type: 'string' },
  'without-node': { type: 'boolean' },
  output: { type: 'string' },
  'base-url': { type: 'string' },
  'no-build': { type: 'boolean' },
};

async function chosenNode(options) {
  if (options['without-node']) {
    if (options.node) throw new Refusal('--node and --without-node exclude each other');
    return undefined;
  }
  const node = options.node
    ? await nodeAt(asTyped(options.node))
    : await officialNode(process.env.NODEJS_ORG_MIRROR || 'https://nodejs.org/dist');
  // Before the long compilations.
  const binaries = await checkBinaries(new Map([[node.binary, node.binary]]));
  if (binaries.length === 0) throw new Refusal(`${node.binary} is not a Linux program`);
  return node;
}

async function bundle(options) {
  const baseUrl = options['base-url'] === undefined ? undefined : checkedBaseUrl(options['base-url']);
  requireTools('readelf', 'tar');
  const node = await chosenNode(options);
  if (!options['no-build']) await build();
  const release = await releaseFiles(ROOT, node);
  const files = zipContents(release);
  const binaries = await checkBinaries(files);
  const output = options.output ? asTyped(options.output) : join(ROOT, 'build/alcove-mister.zip');
  await writeZip(output, files);

  const megabytes = (fs.statSync(output).size / 1e6).toFixed(1);
  console.log(`Wrote ${output}: ${files.size} files, ${megabytes} MB.`);
  console.log(`Its ${binaries.length} binaries are for ARMv7, and none needs more than glibc 2.31.`);
  if (baseUrl) {
    const folder = join(dirname(output), 'downloader');
    const address = await writeDownloaderFolder(folder, baseUrl, release);
    console.log(`Wrote ${folder}. Once it is served, update_all finds Alcove at ${address}`);
  }
  if (!node)
    console.log("It has no Node: copy bin/node of Node's linux-armv7l release to alcove/node/node on the card.");
  else if (!node.licence) console.log("Node's LICENSE was not beside it. Add that before you pass the zip on.");
}

await runCommandLine({ usage: USAGE, options: OPTIONS }, bundle);
