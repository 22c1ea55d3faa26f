// Runs the C compiler, and tells a machine that can't build addons from a mistake in our C.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

const NATIVE = join(import.meta.dirname, '../../../native');

// With -Werror, a call to a misspelt function fails the build, and not the first mount that reaches it.
export const FLAGS = [
  '-O2',
  '-Wall',
  '-Werror',
  '-shared',
  '-fPIC',
  '-pthread',
  '-fvisibility=hidden',
  '-D_FILE_OFFSET_BITS=64',
];

export const PROGRAM_FLAGS = ['-O2', '-Wall', '-Werror', '-s', '-D_FILE_OFFSET_BITS=64'];

/** Needs what the addon needs, and holds none of our code. */
const PROBE = `
#include <node_api.h>
#include <uv.h>
#include <sys/mount.h>
#include <sys/xattr.h>
int probe(void) { return 0; }
`;

const nativeFiles = () =>
  fs
    .readdirSync(NATIVE)
    .filter((name) => /\.[ch]$/.test(name))
    .sort()
    .map((name) => join(NATIVE, name));

export const sourceFiles = () => nativeFiles().filter((file) => file.endsWith('.c'));

/** All of the addon's C, headers too. What is built from it can be kept for as long as this stays the same. */
export const sourceText = () =>
  nativeFiles()
    .map((file) => fs.readFileSync(file, 'utf8'))
    .join('\0');

/** The folders of Node's headers. Empty if there are none. */
export function includeFolders() {
  const folder = [
    join(dirname(process.execPath), '../include/node'),
    '/usr/include/node',
    join(homedir(), '.cache/node-gyp', process.versions.node, 'include/node'),
  ].find((path) => fs.existsSync(join(path, 'node_api.h')));
  if (!folder) return [];
  // Some builds of Node keep uv.h one folder up.
  return fs.existsSync(join(folder, 'uv.h')) ? [folder] : [folder, dirname(folder)];
}

/**
 * Compiles C files to `output`. Returns `{ lacking: cause }` if the machine has no compiler or headers.
 * Throws, with the compiler's messages, if the machine has them and the files do not compile.
 */
export function compileAddon(files, output, moreFlags = []) {
  const compiled = compile([...moreFlags, ...files], output);
  if (compiled.ok) return {};
  const probed = compile([...moreFlags, '-x', 'c', '-'], output, PROBE);
  fs.rmSync(output, { force: true });
  if (!probed.ok) return { lacking: lackIn(probed) };
  throw new Error(`The addon does not compile. To build without it, set CC=false.\n${compiled.stderr}`);
}

/** As `compileAddon`, for a program of its own. That needs only the C library. */
export function compileProgram(file, output) {
  const flags = [...PROGRAM_FLAGS, '-o', output];
  const compiled = runCompiler([...flags, file]);
  if (compiled.ok) return {};
  const probed = runCompiler([...flags, '-x', 'c', '-'], '#include <sys/socket.h>\nint main(void) { return 0; }\n');
  fs.rmSync(output, { force: true });
  if (!probed.ok) return { lacking: lackIn(probed) };
  throw new Error(`${file} does not compile. To build without it, set CC=false.\n${compiled.stderr}`);
}

const lackIn = ({ stderr }) => /^.*(error|cannot find).*$/m.exec(stderr)?.[0] ?? 'there is no C compiler';

function compile(inputs, output, input) {
  // A warning in Node's own headers is no mistake of ours.
  const includes = includeFolders().flatMap((folder, at) => [at === 0 ? '-isystem' : '-idirafter', folder]);
  return runCompiler([...FLAGS, ...includes, ...inputs, '-o', output], input);
}

function runCompiler(args, input) {
  const { status, stderr } = spawnSync(process.env.CC || 'cc', args, { input, encoding: 'utf8' });
  return { ok: status === 0, stderr: stderr ?? '' };
}
