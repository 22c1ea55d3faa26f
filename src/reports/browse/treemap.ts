import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { printable } from '../../base/quoting.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { entriesOf, openEach } from './tree.ts';

interface TreemapOptions {
  archives: boolean;
  /** What a tile's area stands for. */
  unit: 'bytes' | 'files';
  signal: AbortSignal;
}

/**
 * A page that needs nothing else, a piece at a time. Names travel only inside its base64 block, where they can't be
 * taken for markup; the page's own code is in web/treemap.
 */
export function treemapPage(targets: IndexPath[], archives: boolean, signal: AbortSignal): AsyncGenerator<string> {
  const kinds = new Set(targets.map(({ index }) => index.kind));
  if (kinds.size > 1) {
    throw new AlcoveError('usage', 'one treemap shows either catalogs, by size, or databases, by number of files');
  }
  return pagePieces(targets, { archives, unit: kinds.has('Catalog') ? 'bytes' : 'files', signal });
}

async function* pagePieces(targets: IndexPath[], options: TreemapOptions): AsyncGenerator<string> {
  const built = (name: string): string => fs.readFileSync(join(packageRoot, 'dist', 'treemap', name), 'utf8');
  const [script, style] = [built('page.js'), built('page.css')];
  const only = (code: string): string => `'sha256-${hash('sha256', code, 'base64')}'`;
  const title = targets.length === 1 ? titleOf(targets[0]!) : 'All';
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${only(script)}; style-src ${only(style)}">
<title>${printable(title).replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}: disk usage</title>
<style>${style}</style>
<body data-unit="${options.unit}">
<header><button id="up" title="Escape" disabled>↑ Up</button><nav id="trail"></nav><span id="total"></span></header>
<main id="map"><p class="notice">Loading…<noscript> This page needs JavaScript.</noscript></p></main>
<aside id="list"></aside>
<div id="tip" hidden></div>
<script id="entries" type="text/plain">`;
  const packed = pipeline(linesOf(targets, title, options), createGzip(), () => undefined);
  for await (const text of packed.setEncoding('base64')) yield text as string;
  yield `</script>\n<script>${script}</script>\n</html>\n`;
}

async function* linesOf(
  targets: IndexPath[],
  title: string,
  { archives, unit, signal }: TreemapOptions,
): AsyncGenerator<string> {
  const base = targets.length > 1 ? 1 : 0;
  if (base) yield `0\t-\t${title}\n`;
  for await (const tree of openEach(targets, signal)) {
    const sizeOf = ({ type, size = 0 } = tree.top): number | string =>
      type === 'dir' ? '-' : unit === 'files' ? 1 : size;
    yield `${base}\t${sizeOf()}\t${printable(titleOf(tree))}\n`;
    const above: string[] = [];
    for await (const batch of entriesOf(tree, archives)) {
      let lines = '';
      for (const entry of batch) {
        const { path, type } = entry;
        if (path === tree.path || (type !== 'dir' && type !== 'file')) continue;
        while (above.length > 0 && !path.startsWith(above.at(-1)!)) above.pop();
        lines += `${base + above.length + 1}\t${sizeOf(entry)}\t${printable(nameOf(path))}\n`;
        if (type === 'dir' || entry.archive) above.push(`${path}/`);
      }
      yield lines;
    }
  }
}
