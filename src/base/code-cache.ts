// Compiling a bundle takes a fifth of a search's time, so the build keeps V8's bytecode for the commands that must be quick.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Script } from 'node:vm';
import { packageRoot, programPath } from './installation.ts';

/** V8 checks its own version and flags, but not the processor. */
export function codeCachePath(program: string): string {
  return join(packageRoot, 'dist', 'cache', `${program}-${process.arch}-${process.version}`);
}

/** A bundle as a script that gives a CommonJS module's function. A cache that V8 rejects is ignored. */
export function compileProgram(program: string, cachedData?: Buffer): Script {
  const filename = programPath(program);
  const source = `(function (module, exports, require, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`;
  return new (process.getBuiltinModule('node:vm').Script)(source, { filename, cachedData });
}

/** A bundle's exports. */
export function loadProgram(program: string, load: (path: string) => unknown): unknown {
  if (!fs.existsSync(codeCachePath(program))) return load(programPath(program));
  const module = { exports: {} };
  const run = compileProgram(program, fs.readFileSync(codeCachePath(program))).runInThisContext() as (
    ...args: unknown[]
  ) => void;
  run(module, module.exports, load, dirname(programPath(program)));
  return module.exports;
}
