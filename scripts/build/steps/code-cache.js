// Keeps the bytecode of the commands whose start-up counts, for the Node that builds.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { tsImport } from 'tsx/esm/api';

export default async function cacheCode() {
  const { CACHED_PROGRAMS, codeCachePath, compileProgram } = await tsImport(
    '../../../src/base/code-cache.ts',
    import.meta.url,
  );
  const { compileEagerly } = await tsImport('../../../src/base/v8-tuning.ts', import.meta.url);
  for (const program of CACHED_PROGRAMS) {
    const script = compileEagerly(() => compileProgram(program));
    fs.mkdirSync(dirname(codeCachePath(program)), { recursive: true });
    fs.writeFileSync(codeCachePath(program), script.createCachedData());
  }
}
