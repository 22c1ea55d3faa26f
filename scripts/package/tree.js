// The tree that both kinds of package install. It runs wherever it lies, and holds every npm package that Alcove loads,
// with no install script. A tree is a Map from each name to a path, or to a buffer of its contents.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { buildLocate, buildOwnAddon, buildSqliteAddon } from '../cross/addons.js';
import { nativeLicences } from '../cross/licences.js';
import { filesBelow, loadedFiles, packageFolders, readPackage } from '../cross/packages.js';
import { X64 } from '../cross/targets.js';

/** What the build made for this machine alone, and what only a checkout or the MiSTer's bundler runs. */
const LEFT_OUT = /^(dist\/(native\/|cache\/|bin\/alcove-locate$)|init\/(bootstrap\/|mister\/bundle))/;

const FUSE_NATIVE_ADDON = 'node_modules/fuse-native/prebuilds/linux-x64/node.napi.node';

export const jsonFile = (value) => Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`);

/** All that is the same on every processor. `root` is a built checkout. */
export function portableFiles(root) {
  const description = readPackage(root);
  const folders = description.files.filter((name) => !name.startsWith('!'));
  const below = (folder) => filesBelow(join(root, folder)).map((file) => join(folder, file));
  const own = ['README.md', 'LICENSE', ...folders.flatMap(below).filter((file) => !LEFT_OUT.test(file))];
  const tree = new Map(own.map((file) => [file, join(root, file)]));
  for (const [name, source] of nativeLicences(root)) tree.set(`dist/native/${name}`, source);

  // sqlite3's JavaScript is in the bundles. sharp's comes along, and only its binaries are optional.
  const names = [...Object.keys(description.dependencies).filter((name) => name !== 'sqlite3'), 'sharp'];
  const packages = packageFolders(root, names);
  const isShipped = (name) => packages.some((folder) => folder.endsWith(`node_modules/${name}`));
  for (const folder of packages) {
    for (const file of loadedFiles(root, folder)) tree.set(file, join(root, file));
    tree.set(`${folder}/package.json`, jsonFile(readyToRun(readPackage(join(root, folder)), isShipped)));
  }

  const versionOf = (name) => readPackage(join(root, 'node_modules', name)).version;
  const dependencies = Object.fromEntries(names.map((name) => [name, versionOf(name)]));
  const { bin } = description;
  tree.set('package.json', jsonFile({ ...readyToRun(description, isShipped), bin, dependencies }));
  return tree;
}

/** A package.json that leaves npm nothing to run, link or fetch. */
function readyToRun(description, isShipped) {
  const ready = { ...description, optionalDependencies: {} };
  for (const key of ['scripts', 'allowScripts', 'gypfile', 'bin', 'devDependencies', 'files']) delete ready[key];
  for (const key of ['dependencies', 'peerDependencies'].filter((each) => each in ready)) {
    ready[key] = Object.fromEntries(Object.entries(ready[key]).filter(([name]) => isShipped(name)));
  }
  return ready;
}

/** The binaries for one processor. `locateName` is the name in dist/bin of its `alcove-locate`. */
export async function nativeFiles(root, target, locateName) {
  const serialAddon = `node_modules/@serialport/bindings-cpp/prebuilds/${target.serialAddon}`;
  // fuse-native has no other binary. It serves only ALCOVE_FUSE_ADDON=stock, since our addon is there.
  const published = target === X64 ? [serialAddon, FUSE_NATIVE_ADDON] : [serialAddon];
  return new Map([
    [`dist/native/alcove-${target.arch}.node`, await buildOwnAddon(target)],
    [`dist/native/sqlite3-${target.arch}.node`, await buildSqliteAddon(target, join(root, 'node_modules'))],
    [`dist/bin/${locateName}`, await buildLocate(target)],
    ...published.map((file) => [file, join(root, file)]),
  ]);
}

/** Writes a tree into a folder. Modes follow from the contents, and not from the umask of the checkout. */
export function writeTree(folder, tree) {
  for (const [name, source] of tree) {
    const contents = typeof source === 'string' ? fs.readFileSync(source) : source;
    const isProgram = name.startsWith('dist/bin/') || contents.toString('latin1', 0, 2) === '#!';
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), contents, { mode: isProgram ? 0o755 : 0o644 });
  }
}

/** Lets `write` make a file under another name, so that a build that is cut short leaves no half of a package. */
export async function writeWhole(file, write) {
  try {
    await write(`${file}.part`);
    fs.renameSync(`${file}.part`, file);
  } finally {
    fs.rmSync(`${file}.part`, { force: true });
  }
  return file;
}
