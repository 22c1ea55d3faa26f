// The script and the style sheet that `du --html` puts into each page.
import fs from 'node:fs';
import { build } from 'esbuild';

export default async function buildTreemapPage() {
  const shared = { outdir: 'dist/treemap', bundle: true, minify: true, logLevel: 'warning' };
  const banner = { js: `/* Includes d3-hierarchy.\n${fs.readFileSync('node_modules/d3-hierarchy/LICENSE', 'utf8')}*/` };
  await build({ ...shared, entryPoints: ['web/treemap/page.ts', 'web/treemap/page.css'], banner });
}
