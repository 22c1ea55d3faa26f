import fs from 'node:fs';
import { join } from 'node:path';
import { buildFuseAddon, buildSqliteAddon, libfuseIn } from './addons.js';
import { BOARD_SUITE, debianRoot } from './debian.js';
import { filesBelow, packageFiles } from './packages.js';

/** Unpacking never overwrites a running Alcove: Install moves this folder into place once it has tried it. */
const NEW = 'alcove/new';
const SERIAL_ADDON =
  'node_modules/@serialport/bindings-cpp/prebuilds/linux-arm/@serialport+bindings-cpp.armv7.glibc.node';

const LIBFUSE_SOURCE = `libfuse.so.2 is libfuse 2.9.9, unchanged, from the package libfuse2 of Debian 11 for armhf.
It is under the LGPL 2.1, and is loaded dynamically, so you can put another build in its place.
Source: https://sources.debian.org/src/fuse/ and https://github.com/libfuse/libfuse/releases/tag/fuse-2.9.9
`;

// The package has no licence file to pass on.
const ADDON_SOURCE = `fuse-arm.node is built from the npm package fuse-native, by Mathias Buus, under the MIT licence, with Alcove's changes.
Source: https://github.com/fuse-friends/fuse-native, and scripts/build/fuse-addon in Alcove's repository
`;

/** Every name in the zip, with its path or its contents. `root` is a built checkout; `node` may be undefined. */
export async function zipContents(root, node) {
  const text = (name) => fs.readFileSync(join(root, 'init/mister', name), 'utf8');
  const entry = (script, folders) =>
    Buffer.from(text('menu-entry.sh').replaceAll('@SCRIPT@', script).replace('@FOLDERS@', folders));
  const program = [...ownFiles(root), ...packageFiles(root), SERIAL_ADDON].map((file) => [file, join(root, file)]);
  return new Map([
    ['Scripts/Alcove_Install.sh', entry('install.sh', 'new/program program')],
    ['Scripts/Alcove_Status.sh', entry('status.sh', 'program new/program')],
    ['Scripts/Alcove_Remove.sh', entry('remove.sh', 'program new/program')],
    ['alcove/README.txt', Buffer.from(text('card-readme.txt').replaceAll('\n', '\r\n'))],
    ['alcove/alcove', Buffer.from(text('alcove.sh'))],
    ...[...program, ...(await nativeFiles(root))].map(([name, source]) => [`${NEW}/program/${name}`, source]),
    ...(node ? [[`${NEW}/node/node`, node.binary]] : []),
    ...(node?.licence ? [[`${NEW}/node/LICENSE`, node.licence]] : []),
  ]);
}

function ownFiles(root) {
  const below = (folder) => filesBelow(join(root, folder)).map((file) => join(folder, file));
  const folders = ['dist', 'init', 'schema', 'manifests', 'docs'].filter((name) => fs.existsSync(join(root, name)));
  const notForTheBoard = /^(dist\/(native|types|library)\/|init\/(bootstrap\/|mister\/bundle))/;
  return ['package.json', 'LICENSE', ...folders.flatMap(below).filter((file) => !notForTheBoard.test(file))];
}

async function nativeFiles(root) {
  const modules = join(root, 'node_modules');
  const debian = await debianRoot(BOARD_SUITE, ['libfuse2', 'libfuse-dev', 'base-files']);
  return [
    ['dist/native/fuse-arm.node', await buildFuseAddon(debian)],
    ['dist/native/libfuse.so.2', libfuseIn(debian)],
    ['dist/native/libfuse-LICENSE.txt', join(debian, 'usr/share/common-licenses/LGPL-2.1')],
    ['dist/native/libfuse-COPYRIGHT.txt', join(debian, 'usr/share/doc/libfuse2/copyright')],
    ['dist/native/libfuse-SOURCE.txt', Buffer.from(LIBFUSE_SOURCE)],
    ['dist/native/fuse-arm-SOURCE.txt', Buffer.from(ADDON_SOURCE)],
    ['node_modules/sqlite3/build/Release/node_sqlite3.node', await buildSqliteAddon(modules)],
  ];
}
