// Compiling a bundle takes a fifth of a search's time, so the build keeps V8's bytecode for the commands that must be quick.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Script } from 'node:vm';
import { packageRoot, programPath } from './installation.ts';

/** The name holds the processor type, because V8 checks a cache only for its own version and flags. */
export function codeCachePath(program: string): string {
  return join(packageRoot, 'dist', 'cache', `${program}-${process.arch}-${process.version}`);
}

/** Compiles a bundle, wrapped in a function as a CommonJS module is. A cache that V8 rejects is ignored. */
export function compileProgram(program: string, cachedData?: Buffer): Script {
  const filename = programPath(program);
  const source = `(function (module, exports, require, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`;
  return new (process.getBuiltinModule('node:vm').Script)(source, { filename, cachedData });
}

/** Runs a bundle, from its code cache if it has one, and returns its exports. `load` is `require`. */
export function loadProgram(program: string, load: (path: string) => unknown): unknown {
  if (!fs.existsSync(codeCachePath(program))) return load(programPath(program));
  const module = { exports: {} };
  const script = compileProgram(program, fs.readFileSync(codeCachePath(program)));
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  run(module, module.exports, load, dirname(programPath(program)));
  return module.exports;
}
