// The library as one ES module, and its types as one file that imports nothing.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const TYPES = 'src/library/types';

export default async function buildLibrary() {
  const target = { platform: 'node', target: 'node20.19', format: 'esm' };
  await build({
    ...target,
    entryPoints: ['src/index.ts'],
    outfile: 'dist/library/index.js',
    bundle: true,
    packages: 'external',
  });
  const sources = [...fs.readdirSync(TYPES).map((name) => `${TYPES}/${name}`), 'src/index.ts'];
  fs.writeFileSync('dist/library/index.d.ts', declarationsOf(sources));
}

/** These files take their types only from each other, so they can be joined without the slow type checker. */
function declarationsOf(files) {
  const typescript = createRequire(import.meta.url)('typescript');
  const statements = files.flatMap((file) => {
    const source = typescript.createSourceFile(file, fs.readFileSync(file, 'utf8'), typescript.ScriptTarget.Latest);
    const isImport = (statement) => statement.moduleSpecifier !== undefined;
    return source.statements.filter((statement) => !isImport(statement)).map((each) => each.getFullText(source));
  });
  return typescript.transpileDeclaration(statements.join('\n'), {}).outputText;
}
