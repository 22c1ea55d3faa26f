// What `alcove serve` hands to a browser: the page with all that it needs, and the description of the API.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { licenceNotices } from '../bundle.js';

/** The first four are in the page, and the others in the server and in `serve`. */
const BUNDLED = [
  'preact',
  '@tanstack/virtual-core',
  'lucide-preact',
  '@fontsource-variable/inter',
  'hono',
  '@hono/node-server',
  'uqr',
];

export default async function buildWebPage({ version }) {
  await Promise.all([buildPage(), writeOpenApi(version)]);
  fs.appendFileSync('dist/BUNDLED-LICENSES.txt', `\n\n${licenceNotices(BUNDLED)}`);
}

async function buildPage() {
  await build({
    entryPoints: [
      { in: 'web/app/main.tsx', out: 'app' },
      { in: 'web/app/styles/app.css', out: 'app' },
      'web/app/index.html',
      'web/app/icon.svg',
    ],
    outdir: 'dist/web',
    entryNames: '[name]',
    assetNames: '[name]',
    loader: { '.woff2': 'file', '.html': 'copy', '.svg': 'copy' },
    target: ['chrome111', 'firefox115', 'safari16.4'],
    bundle: true,
    minify: true,
    legalComments: 'none',
    banner: { js: '/* Includes Preact, TanStack Virtual and Lucide: see BUNDLED-LICENSES.txt in Alcove. */' },
    logLevel: 'warning',
  });
}

/** The schemas are in the operations' TypeScript, which Node 20 can run only once it is bundled. */
async function writeOpenApi(version) {
  const outfile = resolve('build/web/openapi.cjs');
  await build({
    entryPoints: ['src/server/http/openapi.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    define: { 'import.meta.dirname': '__dirname' },
    logLevel: 'warning',
  });
  const { openApiDocument } = createRequire(import.meta.url)(outfile);
  fs.mkdirSync('dist/web', { recursive: true });
  fs.writeFileSync('dist/web/openapi.json', `${JSON.stringify(openApiDocument(version), undefined, 2)}\n`);
}
