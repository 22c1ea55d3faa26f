// Compiling a bundle takes a fifth of a search's time, so V8's bytecode is kept for the commands that must be quick.
// Bytecode suits only the Node that made it. The build keeps it in dist/ for the Node that builds. With any other Node,
// as after installing a package, a command's first run keeps it in the runtime folder: see `keep-bytecode.ts`.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Script } from 'node:vm';
import { installedVersion, packageRoot, programPath } from './installation.ts';
import { pathsFrom } from './paths.ts';

const QUICK_PROGRAMS = ['plain/find', 'commands/find', 'commands/apply', 'commands/update', 'commands/as'];

/** Bytecode saves these a quarter of their time. Only the build keeps it, since the runtime folder is often in memory. */
const LARGE_COMMANDS = 'add down export import mount plan rename rm setup status undo validate verify'.split(' ');

/** The programs whose bytecode the build keeps. */
export const CACHED_PROGRAMS = [...QUICK_PROGRAMS, ...LARGE_COMMANDS.map((name) => `commands/${name}`)];

/** The name holds the processor type, because V8 checks a cache only for its own version and flags. */
export function codeCachePath(program: string): string {
  return join(packageRoot, 'dist', 'cache', `${program}-${process.arch}-${process.version}`);
}

/** The name holds the build too, because V8 would take the bytecode of any source of the same length. */
export function runtimeCachePath(runtimeBase: string, program: string): string {
  const name = [program.replace('/', '-'), installedVersion(), process.arch, process.version].join('-');
  return join(runtimeBase, 'bytecode', name);
}

/** Compiles a bundle, wrapped in a function as a CommonJS module is. A cache that V8 rejects is ignored. */
export function compileProgram(program: string, cachedData?: Buffer): Script {
  const filename = programPath(program);
  const source = `(function (module, exports, require, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`;
  return new (process.getBuiltinModule('node:vm').Script)(source, { filename, cachedData });
}

type Require = (path: string) => unknown;

/** Runs a bundle, from its code cache if it has one, and returns its exports. */
export function loadProgram(program: string, load: Require): unknown {
  const hasBuildCache = fs.existsSync(codeCachePath(program));
  if (!hasBuildCache && !QUICK_PROGRAMS.includes(program)) return load(programPath(program));
  const script = hasBuildCache
    ? compileProgram(program, fs.readFileSync(codeCachePath(program)))
    : compileWithRuntimeCache(program, load);
  const module = { exports: {} };
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  run(module, module.exports, load, dirname(programPath(program)));
  return module.exports;
}

function compileWithRuntimeCache(program: string, load: Require): Script {
  const { runtimeBase } = pathsFrom();
  const file = runtimeCachePath(runtimeBase, program);
  try {
    // Bytecode is run as it is, so none is read from a place that another user could have written to.
    if (fs.existsSync(file) && isPrivateFolder(runtimeBase) && isPrivateFolder(dirname(file))) {
      const script = compileProgram(program, fs.readFileSync(file));
      // It was made under other V8 flags. V8 would not compile this source in full again, so the next run renews it.
      if (script.cachedDataRejected) fs.rmSync(file);
      return script;
    }
  } catch {
    // Another command has just removed it.
  }
  const { keepBytecode } = load(programPath('plain/keep-bytecode')) as typeof import('./keep-bytecode.ts');
  return keepBytecode(program) ?? compileProgram(program);
}

/** Whether this is a real folder, in which only this user can make or replace a file. */
export function isPrivateFolder(path: string): boolean {
  const stats = fs.lstatSync(path);
  return stats.isDirectory() && stats.uid === process.geteuid?.() && (stats.mode & 0o022) === 0;
}
