// A bundle for each command, worker, job and thread, so that each process loads one file that holds just its own code.
import fs from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { refuseUnsupportedNode } from '../../init/bootstrap/node-version.js';
import { directBuiltins, directSqlite, plainFindOnly } from './quick-start.js';
import { sharedTagTables } from './tag-tables.js';

/** The folders in which every file is a program, and where under dist/ their bundles go. */
const PROGRAMS = {
  'src/cli/commands': 'commands',
  'src/workers/mounts': 'mounts',
  'src/workers/links': 'links',
  'src/workers/jobs': 'jobs',
  'src/workers/threads': 'threads',
};

/** Packages on the path of a search or of an `apply` with nothing to do. Bundled, they load several times faster. */
const INLINED = ['yaml', 'fastest-levenshtein', 'ignore'];

/** Bundled so that `sharedTagTables` applies. Unbundled, it would also ask the module loader for a parser for each file. */
const TAG_READER = ['music-metadata', 'strtok3'];

const { dependencies, optionalDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => ![...INLINED, ...TAG_READER].includes(name),
  ),
  logLevel: 'warning',
};

/** Gives each command's bundle the entry that src/cli/main.ts calls. */
const commandEntry = {
  name: 'command-entry',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^command:/ }, ({ path }) => ({ path: path.slice(8), namespace: 'command' }));
    esbuild.onLoad({ filter: /./, namespace: 'command' }, ({ path }) => ({
      resolveDir: '.',
      contents: `import command from './${path}'; import { runCommand } from './src/cli/run-command.ts';
        export { command }; export const run = (argv) => runCommand('${basename(path, '.ts')}', command, argv);`,
    }));
  },
};

function withDependencies(name) {
  const needed = JSON.parse(fs.readFileSync(`node_modules/${name}/package.json`, 'utf8')).dependencies ?? {};
  const withCode = Object.keys(needed).filter((each) => each !== '@tokenizer/token');
  return [name, ...withCode.flatMap(withDependencies)];
}

export async function bundle() {
  const entryPoints = {
    'plain/keep-bytecode': 'src/base/keep-bytecode.ts',
    'library/runner': 'src/app/runner/main.ts',
    'links/server': 'src/server/worker.ts',
  };
  for (const [folder, target] of Object.entries(PROGRAMS)) {
    for (const name of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
      entryPoints[`${target}/${basename(name, '.ts')}`] = `${target === 'commands' ? 'command:' : ''}${folder}/${name}`;
    }
  }
  const options = {
    ...shared,
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // `import()` becomes a lazy `require`, which spares the ES module loader.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.dirname': '__dirname' },
    plugins: [commandEntry, directBuiltins, directSqlite, sharedTagTables],
  };
  await build({ ...options, entryPoints });
  await build({
    ...options,
    entryPoints: { 'plain/find': 'command:src/cli/commands/find.ts' },
    plugins: [plainFindOnly, ...options.plugins],
  });
  // An old Node must get as far as the message that it is too old.
  await build({
    ...options,
    entryPoints: { 'bin/alcove': 'src/cli/main.ts' },
    target: 'node12',
    banner: { js: `'use strict';(${refuseUnsupportedNode})(process);` },
  });
  fs.chmodSync('dist/bin/alcove.cjs', 0o755);
  fs.writeFileSync(
    'dist/BUNDLED-LICENSES.txt',
    licenceNotices([...INLINED, 'sqlite3', ...new Set(TAG_READER.flatMap(withDependencies))]),
  );
}

/** The licences of packages whose code is copied into a bundle. */
export function licenceNotices(names) {
  const licence = (name) => fs.readdirSync(`node_modules/${name}`).find((file) => /^licen[sc]e/i.test(file));
  const notice = (name) => `${name}\n\n${fs.readFileSync(`node_modules/${name}/${licence(name)}`, 'utf8')}`;
  return names.map(notice).join('\n\n');
}
