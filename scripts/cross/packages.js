// The part of node_modules that Alcove loads on the board. Each file costs a cluster of the card, often 128 KiB.
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { Refusal } from './tools.js';

/** Needed only to install or compile, or by another runtime. The board has Alcove's addon, and so no use for fuse-native. */
const UNUSED = /^(prebuild-install|tar|node-addon-api|fuse-native|bare-(?!events).*)$/;
/** For `media: true`, which a board for games has no use for. sharp is optional, and so is never looked at. */
const MEDIA = /^(music-metadata|strtok3|exifreader|mediainfo\.js)$/;
const UNUSED_FOLDER = /(^|\/)(node_modules|prebuilds|tests?|examples?|benchmarks?|browser|\.[^/]+)\/|^deps\//;
/** jschardet has five copies of itself, of more than a megabyte each. */
const UNUSED_COPY = /\/jschardet\/(dist\/|build\/(?!index\.cjs$))/;
const LOADED = /\.([cm]?js|json)$|(^|\/)(licen[sc]e|copying|notice)[^/]*$/i;

export function filesBelow(folder) {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** The folders, relative to `root`, of all that the package there depends on. */
function dependenciesOf(root, folder = '.', found = new Set()) {
  const { dependencies = {} } = JSON.parse(fs.readFileSync(join(root, folder, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies).filter((name) => !UNUSED.test(name) && !MEDIA.test(name))) {
    const place = locate(root, folder, name);
    if (!found.has(place)) dependenciesOf(root, place, found.add(place));
  }
  return found;
}

function locate(root, from, name) {
  const place = join(from, 'node_modules', name);
  if (fs.existsSync(join(root, place))) return place;
  if (from === '.') throw new Refusal(`the package ${name} is not installed. Run npm ci.`);
  return locate(root, dirname(from), name);
}

/** Paths relative to `root`. No addon is among them: the installed ones are for this machine. */
export function packageFiles(root) {
  return [...dependenciesOf(root)].flatMap((folder) =>
    filesBelow(join(root, folder))
      .filter((file) => LOADED.test(file) && !UNUSED_FOLDER.test(file))
      .filter((file) => !(folder.endsWith('/sqlite3') && file.startsWith('build/')))
      .map((file) => join(folder, file))
      .filter((file) => !UNUSED_COPY.test(file)),
  );
}
