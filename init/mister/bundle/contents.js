import fs from 'node:fs';
import { join } from 'node:path';
import { buildOwnAddon, buildSqliteAddon } from '../../../scripts/cross/addons.js';
import { nativeLicences } from '../../../scripts/cross/licences.js';
import { filesBelow, packageFiles } from '../../../scripts/cross/packages.js';
import { ARMV7 } from '../../../scripts/cross/targets.js';
import { checksumList } from './checksums.js';

/** Unpacking never overwrites a running Alcove: Install moves this folder into place once it has tried it. */
const NEW = 'alcove/new';
const SERIAL_ADDON = `node_modules/@serialport/bindings-cpp/prebuilds/${ARMV7.serialAddon}`;

/** Every name in the zip, with its path or its contents. `root` is a built checkout; `node` may be undefined. */
export async function zipContents(root, node) {
  const text = (name) => fs.readFileSync(join(root, 'init/mister', name), 'utf8');
  const entry = (script, folders) =>
    Buffer.from(text('menu-entry.sh').replaceAll('@SCRIPT@', script).replace('@FOLDERS@', folders));
  const program = [...ownFiles(root), ...packageFiles(root), SERIAL_ADDON].map((file) => [file, join(root, file)]);
  program.push(...(await nativeFiles(root)));
  return new Map([
    ['Scripts/Alcove_Install.sh', entry('install.sh', 'new/program program')],
    ['Scripts/Alcove_Status.sh', entry('status.sh', 'program new/program')],
    ['Scripts/Alcove_Get_Metadata.sh', entry('get-metadata.sh', 'program')],
    ['Scripts/Alcove_Remote.sh', entry('remote.sh', 'program')],
    ['Scripts/Alcove_Remote_Off.sh', entry('remote-off.sh', 'program')],
    ['Scripts/Alcove_Remove.sh', entry('remove.sh', 'program new/program')],
    ['alcove/README.txt', Buffer.from(text('card-readme.txt').replaceAll('\n', '\r\n'))],
    ['alcove/alcove', Buffer.from(text('alcove.sh'))],
    ...[...program, checksumList(program)].map(([name, source]) => [`${NEW}/program/${name}`, source]),
    ...(node ? [[`${NEW}/node/node`, node.binary]] : []),
    ...(node?.licence ? [[`${NEW}/node/LICENSE`, node.licence]] : []),
  ]);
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
