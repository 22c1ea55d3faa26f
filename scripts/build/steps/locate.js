// Builds dist/bin/alcove-locate. A machine with no compiler gets a script of that name, which is slower.
import fs from 'node:fs';
import { compileProgram } from '../native/compile.js';

const OUTPUT = 'dist/bin/alcove-locate';

export default function buildLocate() {
  const { lacking } = compileProgram('native/locate/alcove-locate.c', OUTPUT);
  if (lacking) {
    if (process.env.REQUIRE_ADDON) throw new Error(`alcove-locate was not compiled (${lacking}).`);
    console.warn(`alcove-locate will be slower: it was not compiled (${lacking}).`);
    fs.copyFileSync('native/locate/alcove-locate.sh', OUTPUT);
  }
  fs.chmodSync(OUTPUT, 0o755);
}
