// Runs the C compiler, and tells a machine that can't build addons from a mistake in our C.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { includeFolders } from './source.js';

export const FLAGS = [
  ...['-O2', '-s', '-shared', '-fPIC', '-pthread', '-D_FILE_OFFSET_BITS=64'],
  // In a shared library, a call to a misspelt function would otherwise fail only when it is reached.
  '-Werror=implicit-function-declaration',
];

/** Needs what the addon needs, and holds none of our code. */
const PROBE = `
#define FUSE_USE_VERSION 29
#include <node_api.h>
#include <uv.h>
#include <fuse.h>
#include <sys/inotify.h>
#include <sys/xattr.h>
int probe(void) { return fuse_version(); }
`;

/**
 * Compiles `source` to `output`. Returns `{ lacking: cause }` if the machine has no compiler, headers or libfuse.
 * Throws, with the compiler's messages, if the machine has them all and `source` does not compile.
 */
export function compileAddon(source, output) {
  const compiled = compile(source, output);
  if (compiled.ok) return {};
  const probed = compile(PROBE, output);
  fs.rmSync(output, { force: true });
  if (!probed.ok) return { lacking: /^.*(error|cannot find).*$/m.exec(probed.stderr)?.[0] ?? 'there is no C compiler' };
  throw new Error(`The FUSE addon does not compile. To build without it, set CC=false.\n${compiled.stderr}`);
}

function compile(source, output) {
  const includes = includeFolders().map((folder) => `-I${folder}`);
  const args = [...FLAGS, ...includes, '-x', 'c', '-', '-l:libfuse.so.2', '-o', output];
  const { status, stderr } = spawnSync(process.env.CC || 'cc', args, { input: source, encoding: 'utf8' });
  return { ok: status === 0, stderr: stderr ?? '' };
}
