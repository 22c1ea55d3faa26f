// Node 20 can't load TypeScript, and a loader would take most of a second in every test file. So each file is bundled
// with the source that it imports, and then runs in plain Node.
import fs from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** Every test file loads this package, whose 70 files load several times faster as part of the bundle. */
const INLINED = { yaml: './node_modules/yaml/dist/index.js' };

/** Makes `import.meta` describe each module's own file, as it would without a bundle. */
const ownLocation = {
  name: 'own-location',
  setup(esbuild) {
    esbuild.initialOptions.define = {
      'import.meta.dirname': '__location.dirname',
      'import.meta.filename': '__location.filename',
      'import.meta.url': '__location.url',
    };
    esbuild.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => {
      const source = fs.readFileSync(path, 'utf8');
      if (!source.includes('import.meta.')) return undefined;
      const location = { dirname: dirname(path), filename: path, url: pathToFileURL(path).href };
      // On the first line, so that line numbers stay as they are.
      return { contents: `const __location = ${JSON.stringify(location)}; ${source}`, loader: 'default' };
    });
  },
};

/** Writes the bundle of a test file, and its source map. It must lie inside the checkout, to find the packages. */
export async function bundleTest(root, file, bundle) {
  await build({
    absWorkingDir: root,
    entryPoints: [file],
    outfile: bundle,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    alias: INLINED,
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    // Otherwise `sideEffects` in package.json would drop a module that a test imports only for its effect.
    ignoreAnnotations: true,
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    plugins: [ownLocation],
  });
}

/** Turns the places in a bundle that a stack trace names into places in the source. */
export function withSourcePlaces(output, bundle) {
  const map = new SourceMap(JSON.parse(fs.readFileSync(`${bundle}.map`, 'utf8')));
  return output.replace(/(file:\S+?):(\d+):(\d+)/g, (place, url, line, column) => {
    if (url !== pathToFileURL(bundle).href) return place;
    const { fileName, lineNumber, columnNumber } = map.findOrigin(Number(line), Number(column));
    return fileName ? `${resolve(dirname(bundle), fileName)}:${lineNumber}:${columnNumber}` : place;
  });
}
