import { spawnSync } from 'node:child_process';
import { execa } from 'execa';

/** A failure that the person who runs the build can mend. It is shown without a stack trace. */
export class Refusal extends Error {}

const WHERE_FROM = {
  zig: 'zig 0.15 (https://ziglang.org/download, or the conda-forge package zig); ZIG names it if it is not on the PATH',
  mmdebstrap: 'mmdebstrap (apt install mmdebstrap debian-archive-keyring)',
  readelf: 'readelf (apt install binutils)',
  'dpkg-deb': 'dpkg-deb (apt install dpkg)',
  npm: 'npm',
  tar: 'tar (apt install tar)',
};

const programOf = (tool) => (tool === 'zig' && process.env.ZIG) || tool;

/** Names all the missing tools at once. */
export function requireTools(...tools) {
  const missing = tools.filter((tool) => spawnSync(programOf(tool), ['--help']).error);
  if (missing.length > 0)
    throw new Refusal(`install these first:\n  ${missing.map((tool) => WHERE_FROM[tool]).join('\n  ')}`);
}

export async function runTool(tool, args, options) {
  const result = await execa(programOf(tool), args, { reject: false, env: { LC_ALL: 'C' }, ...options });
  if (result.failed) throw new Refusal(`${tool} failed:\n${result.stderr?.slice(-3000) || result.shortMessage}`);
  return result.stdout;
}
