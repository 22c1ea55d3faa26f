// The page's own files, as the build made them. They hold no data, so they need no token: the page must load before
// it can read the token in its address.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Context } from 'hono';
import { packageRoot } from '../../base/installation.ts';

/** What `index.html` loads. */
const PAGE_TYPES = {
  'app.js': 'text/javascript; charset=utf-8',
  'app.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
  'inter-latin-wght-normal.woff2': 'font/woff2',
  'inter-latin-ext-wght-normal.woff2': 'font/woff2',
};
const TYPES = { ...PAGE_TYPES, 'index.html': 'text/html; charset=utf-8', 'openapi.json': 'application/json' };

type AssetName = keyof typeof TYPES;

export const PAGE_ASSETS = Object.keys(PAGE_TYPES) as AssetName[];

/** Gives a handler for one file. It is read at once, so that an upgrade never mixes the files of two versions. */
export function assetHandler(name: AssetName): (context: Context) => Response {
  const plain = fs.readFileSync(join(packageRoot, 'dist', 'web', name));
  const tag = `W/"${hash('sha256', plain).slice(0, 16)}"`;
  const headers = { 'Content-Type': TYPES[name], 'Cache-Control': 'no-cache', ETag: tag, Vary: 'Accept-Encoding' };
  let gzipped: Buffer<ArrayBuffer> | undefined;
  return ({ req }) => {
    if (req.header('If-None-Match') === tag) return new Response(null, { status: 304, headers });
    if (!req.header('Accept-Encoding')?.includes('gzip')) return new Response(plain, { headers });
    gzipped ??= gzipSync(plain);
    return new Response(gzipped, { headers: { ...headers, 'Content-Encoding': 'gzip' } });
  };
}
