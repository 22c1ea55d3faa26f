// The part of node_modules that Alcove loads. On a MiSTer each file costs a cluster of the card, often 128 KiB.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { Refusal } from './tools.js';

/** Needed only to install or compile, by another runtime, or by a part of a package that Alcove does not load. */
const UNUSED =
  /^(prebuild-install|tar|node-addon-api|napi-macros|nanoresource|fuse-shared-library|yargs|bare-(?!events).*)$/;
/** The board has Alcove's addon, and so no use for fuse-native. Nor has a board for games any for `media: true`. */
const NOT_FOR_THE_BOARD = ['fuse-native', 'music-metadata', 'strtok3', 'exifreader', 'mediainfo.js'];
const UNUSED_FILE =
  /(^|\/)(node_modules|prebuilds|tests?|examples?|benchmarks?|browser|\.[^/]+)\/|^deps\/|(^|\/)\.eslintrc/;
/** jschardet has five copies of itself, of more than a megabyte each. */
const UNUSED_COPY = /\/jschardet\/(dist\/|build\/(?!index\.cjs$))/;
const LOADED = /\.([cm]?js|json|wasm)$|(^|\/)(licen[sc]e|copying|notice)[^/]*$/i;

export function filesBelow(folder) {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

export const readPackage = (folder) => JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));

/** The folders, relative to `root`, of the packages in `names` and of all that they need. Optional ones are left out. */
export function packageFolders(root, names, from = '.', found = new Set()) {
  for (const name of names.filter((each) => !UNUSED.test(each))) {
    const place = locate(root, from, name);
    if (found.has(place)) continue;
    found.add(place);
    packageFolders(root, Object.keys(readPackage(join(root, place)).dependencies ?? {}), place, found);
  }
  return [...found];
}

function locate(root, from, name) {
  const place = join(from, 'node_modules', name);
  if (fs.existsSync(join(root, place))) return place;
  if (from === '.') throw new Refusal(`the package ${name} is not installed. Run npm ci.`);
  return locate(root, dirname(from), name);
}

/** The files of one package, relative to `root`. No addon is among them: the installed ones are for this machine. */
export function loadedFiles(root, folder) {
  return filesBelow(join(root, folder))
    .filter((file) => LOADED.test(file) && !UNUSED_FILE.test(file))
    .filter((file) => !(folder.endsWith('/sqlite3') && file.startsWith('build/')))
    .map((file) => join(folder, file))
    .filter((file) => !UNUSED_COPY.test(file));
}

/** The files of all the packages that a MiSTer needs. */
export function packageFiles(root) {
  const names = Object.keys(readPackage(root).dependencies).filter((name) => !NOT_FOR_THE_BOARD.includes(name));
  return packageFolders(root, names).flatMap((folder) => loadedFiles(root, folder));
}
