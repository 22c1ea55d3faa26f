// Plugins that take work out of every program's start.
import { createRequire } from 'node:module';

/** esbuild would copy all of a built-in module's properties for each file that imports it. */
export const directBuiltins = {
  name: 'direct-builtins',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^node:(fs|path|os|util|buffer|zlib)$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'builtin', sideEffects: false } : undefined,
    );
    esbuild.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => {
      const names = Object.keys(process.getBuiltinModule(path));
      return {
        contents: `const builtin = process.getBuiltinModule('${path}');
          const pick = (name) => builtin[name];
          export default builtin;
          ${names.map((name) => `export const ${name} = /* @__PURE__ */ pick('${name}');`).join('\n')}`,
      };
    });
  },
};

/**
 * Bundles sqlite3's JavaScript. Its addon is in dist/native in the prebuilt packages. Elsewhere it is loaded from its usual
 * place, before the package is left to search for it.
 */
export const directSqlite = {
  name: 'direct-sqlite',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^sqlite3$/ }, ({ kind }) =>
      kind === 'import-statement' ? { path: createRequire(import.meta.url).resolve('sqlite3') } : undefined,
    );
    esbuild.onLoad({ filter: /sqlite3-binding\.js$/ }, () => ({
      contents: `const prebuilt = __dirname + '/../native/sqlite3-' + process.arch + '.node';
        if (process.getBuiltinModule('node:fs').existsSync(prebuilt)) process.dlopen(module, prebuilt);
        else try { module.exports = require('sqlite3/build/Release/node_sqlite3.node'); }
        catch { module.exports = require('sqlite3'); }`,
    }));
  },
};

/** Leaves out what `find` loads only for flags that src/cli/plain-find.ts does not let through. */
export const plainFindOnly = {
  name: 'plain-find-only',
  setup(esbuild) {
    const filter = /\/(selected|as-locate|pick|(script|long|entry)-printer)\.ts$/;
    esbuild.onResolve({ filter }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, namespace: 'left-out' } : undefined,
    );
    esbuild.onLoad({ filter: /./, namespace: 'left-out' }, ({ path }) => ({
      contents: `throw new Error('the plain find has no ${path}');`,
    }));
  },
};
