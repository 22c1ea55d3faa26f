// `npm run package`: writes the npm tarball and the Debian packages. None of them needs a compiler to install.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asTyped, build, ROOT, runCommandLine } from './cross/command-line.js';
import { ARM64, X64 } from './cross/targets.js';
import { Refusal, requireTools } from './cross/tools.js';
import { writeDeb } from './package/deb.js';
import { writeTarball } from './package/tarball.js';

const WRITERS = {
  npm: (folders) => writeTarball(folders),
  amd64: (folders) => writeDeb(X64, folders),
  arm64: (folders) => writeDeb(ARM64, folders),
};

const USAGE = `Usage: npm run package -- [OPTIONS] [npm] [amd64] [arm64]

Writes the npm tarball, and a .deb for each of the two processors; or only those that are named.

  --output DIR   default: build
  --no-build     take dist/ as it is`;

const OPTIONS = {
  output: { type: 'string' },
  'no-build': { type: 'boolean' },
};

async function writePackages(options, named) {
  const names = named.length > 0 ? named : Object.keys(WRITERS);
  const unknown = names.find((name) => !Object.hasOwn(WRITERS, name));
  if (unknown) throw new Refusal(`there is no package "${unknown}"\n${USAGE}`);
  requireTools('tar', ...(names.some((name) => name !== 'npm') ? ['dpkg-deb'] : []));
  if (!options['no-build']) await build();

  const output = options.output ? asTyped(options.output) : join(ROOT, 'build');
  fs.mkdirSync(output, { recursive: true });
  // Everyone must be able to read what is installed.
  process.umask(0o022);
  for (const name of names) {
    const staging = fs.mkdtempSync(join(tmpdir(), 'alcove-package-'));
    try {
      const file = await WRITERS[name]({ root: ROOT, staging, output });
      console.log(`Wrote ${file}: ${(fs.statSync(file).size / 1e6).toFixed(1)} MB`);
    } finally {
      fs.rmSync(staging, { recursive: true, force: true });
    }
  }
}

await runCommandLine({ usage: USAGE, options: OPTIONS, allowPositionals: true }, writePackages);
