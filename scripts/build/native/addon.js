// Compiles native/. On a machine without the tools for that, mounts use the fuse-native package.
// REQUIRE_ADDON=1 makes that a failure too, so that CI can't pass with the addon's tests skipped.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { compileAddon, FLAGS, sourceFiles, sourceText } from './compile.js';

/** Writes the addon into dist/, and returns the hash of what it was built from. That is empty if it was not built. */
export function buildAddon() {
  const sourceHash = hash('sha256', [sourceText(), FLAGS].join()).slice(0, 16);
  const cached = `build/native/${process.arch}-${sourceHash}.node`;
  if (!fs.existsSync(cached)) {
    fs.rmSync('build/native', { recursive: true, force: true });
    fs.mkdirSync('build/native', { recursive: true });
    const { lacking } = compileAddon(sourceFiles(), `${cached}.tmp`, ['-s']);
    if (lacking) {
      if (process.env.REQUIRE_ADDON) throw new Error(`The addon was not compiled (${lacking}).`);
      console.warn(`Mounts will be slower, and do less: the addon was not compiled (${lacking}).`);
      return '';
    }
    fs.renameSync(`${cached}.tmp`, cached);
  }
  fs.mkdirSync('dist/native', { recursive: true });
  fs.copyFileSync(cached, `dist/native/alcove-${process.arch}.node`);
  return sourceHash;
}
