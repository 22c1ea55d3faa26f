// Fills the code cache in the runtime folder. It is a bundle of its own, so that only a command's first run loads it.
import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Script } from 'node:vm';
import { sweepTemporaries, writeAtomic } from './atomic-write.ts';
import { compileProgram, isPrivateFolder, runtimeCachePath } from './code-cache.ts';
import { pathsFrom } from './paths.ts';
import { runtimeFolder } from './runtime-folder.ts';
import { compileEagerly } from './v8-tuning.ts';

/** Compiles a program, and keeps its bytecode. Undefined if that can't be kept, which only makes the next start slower. */
export function keepBytecode(program: string): Script | undefined {
  try {
    const runtimeBase = dirname(runtimeFolder(pathsFrom()));
    if (!isPrivateFolder(runtimeBase)) return undefined;
    const file = runtimeCachePath(runtimeBase, program);
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    sweepTemporaries(dirname(file));
    const script = compileEagerly(() => compileProgram(program));
    writeAtomic(file, script.createCachedData());
    return script;
  } catch {
    return undefined;
  }
}
