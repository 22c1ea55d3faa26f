// The library as one ES module, and its types, which src/index.ts spells out whole.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

export default async function buildLibrary() {
  const target = { platform: 'node', target: 'node20.19', format: 'esm' };
  // Some of the code loads a package only when it needs it.
  const banner = { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" };
  await build({
    ...target,
    banner,
    entryPoints: ['src/index.ts'],
    outfile: 'dist/library/index.js',
    bundle: true,
    packages: 'external',
  });
  const typescript = createRequire(import.meta.url)('typescript');
  fs.writeFileSync(
    'dist/library/index.d.ts',
    typescript.transpileDeclaration(fs.readFileSync('src/index.ts', 'utf8'), {}).outputText,
  );
}
