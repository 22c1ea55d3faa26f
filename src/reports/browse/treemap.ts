import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';
import { printable } from '../../base/quoting.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { entriesOf, openEach } from './tree.ts';

interface TreemapOptions {
  archives: boolean;
  /** What a tile's area stands for. */
  unit: 'bytes' | 'files';
  signal: AbortSignal;
}

/**
 * A self-contained HTML page, a piece at a time. Names travel only inside its base64 block, where they can't be
 * taken for markup; the page's own code is in web/treemap.
 */
export function treemapPage(indexPaths: IndexPath[], archives: boolean, signal: AbortSignal): AsyncGenerator<string> {
  const kinds = new Set(indexPaths.map(({ index }) => index.kind));
  if (kinds.size > 1) {
    throw new AlcoveError('usage', 'one treemap shows either catalogs, by size, or databases, by number of files');
  }
  return pagePieces(indexPaths, { archives, unit: kinds.has('Catalog') ? 'bytes' : 'files', signal });
}

async function* pagePieces(indexPaths: IndexPath[], options: TreemapOptions): AsyncGenerator<string> {
  const readBuilt = (name: string): string => fs.readFileSync(join(packageRoot, 'dist', 'treemap', name), 'utf8');
  const script = readBuilt('page.js');
  const style = readBuilt('page.css');
  const policyHash = (code: string): string => `'sha256-${hash('sha256', code, 'base64')}'`;
  const title = indexPaths.length === 1 ? titleOf(indexPaths[0]!) : 'All';
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${policyHash(script)}; style-src ${policyHash(style)}">
<title>${printable(title).replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}: disk usage</title>
<style>${style}</style>
<body data-unit="${options.unit}">
<header><button id="up" title="Escape" disabled>↑ Up</button><nav id="trail"></nav><span id="total"></span></header>
<main id="map"><p class="notice">Loading…<noscript> This page needs JavaScript.</noscript></p></main>
<aside id="list"></aside>
<div id="tip" hidden></div>
<script id="entries" type="text/plain">`;
  // An error in `dataLines` reaches the loop below, so the callback has nothing to do.
  const packed = pipeline(dataLines(indexPaths, title, options), createGzip(), () => undefined);
  for await (const text of packed.setEncoding('base64')) yield text as string;
  yield `</script>\n<script>${script}</script>\n</html>\n`;
}

/** The page's data: a line for each file and folder, with its depth, size (`-` for a folder) and name between tabs. */
async function* dataLines(
  indexPaths: IndexPath[],
  title: string,
  { archives, unit, signal }: TreemapOptions,
): AsyncGenerator<string> {
  function lineOf(depth: number, { type, size = 0 }: Entry, name: string): string {
    const amount = unit === 'files' ? 1 : size;
    return `${depth}\t${type === 'dir' ? '-' : amount}\t${printable(name)}\n`;
  }
  // Several trees get a common root.
  const topDepth = indexPaths.length > 1 ? 1 : 0;
  if (topDepth > 0) yield `0\t-\t${title}\n`;
  for await (const tree of openEach(indexPaths, signal)) {
    yield lineOf(topDepth, tree.top, titleOf(tree));
    // For each folder around the current entry, the length of its path. In walk order, that tells which ones have ended.
    const ancestorLengths: number[] = [];
    for await (const batch of entriesOf(tree, archives)) {
      let lines = '';
      for (const entry of batch) {
        const { path, type } = entry;
        if (path === tree.path || (type !== 'dir' && type !== 'file')) continue;
        const parentLength = path.lastIndexOf('/');
        while ((ancestorLengths.at(-1) ?? -1) > parentLength) ancestorLengths.pop();
        lines += lineOf(topDepth + ancestorLengths.length + 1, entry, nameOf(path));
        if (type === 'dir' || entry.archive) ancestorLengths.push(path.length);
      }
      yield lines;
    }
  }
}
