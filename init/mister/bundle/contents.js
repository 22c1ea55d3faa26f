import fs from 'node:fs';
import { join } from 'node:path';
import { buildOwnAddon, buildSqliteAddon } from '../../../scripts/cross/addons.js';
import { nativeLicences } from '../../../scripts/cross/licences.js';
import { filesBelow, packageFiles } from '../../../scripts/cross/packages.js';
import { ARMV7 } from '../../../scripts/cross/targets.js';
import { cardFiles } from './card-files.js';
import { checksumList } from './checksums.js';

/** Unpacking never overwrites a running Alcove: Install moves this folder into place once it has tried it. */
const NEW = 'alcove/new';
const SERIAL_ADDON = `node_modules/@serialport/bindings-cpp/prebuilds/${ARMV7.serialAddon}`;
/** Packages that are inside Alcove's bundles already, and the builds of csv-parse and csv-stringify for browsers. */
const SECOND_COPY = /^node_modules\/((yaml|fastest-levenshtein|ignore)\/|csv-\w+\/dist\/(esm|iife|umd)\/)/;

/**
 * The files below `program/` and `node/`, each with its path or its contents. `root` is a built checkout; `node` may be
 * undefined.
 */
export async function releaseFiles(root, node) {
  const packages = packageFiles(root).filter((file) => !SECOND_COPY.test(file));
  const program = [...ownFiles(root), ...packages, SERIAL_ADDON].map((file) => [file, join(root, file)]);
  program.push(...(await nativeFiles(root)));
  return [
    ...[...program, checksumList(program)].map(([name, source]) => [`program/${name}`, source]),
    ...(node ? [['node/node', node.binary]] : []),
    ...(node?.licence ? [['node/LICENSE', node.licence]] : []),
  ];
}

/** Every name in the zip that is unpacked at the root of the card. */
export function zipContents(release) {
  return new Map([...cardFiles(), ...release.map(([name, source]) => [`${NEW}/${name}`, source])]);
}

function ownFiles(root) {
  const below = (folder) => filesBelow(join(root, folder)).map((file) => join(folder, file));
  const folders = ['dist', 'init', 'schema', 'manifests', 'docs'].filter((name) => fs.existsSync(join(root, name)));
  const notForTheBoard =
    /^(dist\/bin\/alcove-locate$|dist\/(native|cache|types)\/|dist\/library\/(?!runner\.cjs$)|init\/(bootstrap\/|mister\/bundle))/;
  const readsMedia = /^dist\/(threads\/media|jobs\/(read-media|follow-media|make-thumbnails))\.cjs$/;
  const isWanted = (file) => !notForTheBoard.test(file) && !readsMedia.test(file);
  return ['package.json', 'LICENSE', ...folders.flatMap(below).filter(isWanted)];
}

async function nativeFiles(root) {
  const modules = join(root, 'node_modules');
  return [
    ['dist/native/alcove-arm.node', await buildOwnAddon(ARMV7)],
    ...nativeLicences(root).map(([name, source]) => [`dist/native/${name}`, source]),
    ['node_modules/sqlite3/build/Release/node_sqlite3.node', await buildSqliteAddon(ARMV7, modules)],
  ];
}
