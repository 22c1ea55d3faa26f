// The Debian package: the tree in /usr/lib/alcove, links to it, and the files that connect it to the system.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { filesBelow } from '../cross/packages.js';
import { runTool } from '../cross/tools.js';
import { sharpFiles } from './sharp.js';
import { fillIn, systemFiles } from './system-files.js';
import { nativeFiles, portableFiles, writeTree, writeWhole } from './tree.js';

const HOME = 'usr/lib/alcove';

/** They are relative, so the package runs wherever it is unpacked. */
const LINKS = {
  'usr/bin/alcove': '../lib/alcove/dist/bin/alcove.cjs',
  'usr/bin/alcove-locate': '../lib/alcove/dist/bin/alcove-locate',
  'usr/share/doc/alcove/docs': '../../../lib/alcove/docs',
  'usr/share/doc/alcove/examples': '../../../lib/alcove/examples',
  'usr/share/man/man1/alcove-locate.1.gz': 'alcove.1.gz',
};

/** Debian asks every package for one. Whoever publishes the package names themselves in DEBFULLNAME and DEBEMAIL. */
function maintainer({ DEBFULLNAME, DEBEMAIL }) {
  return `${DEBFULLNAME || 'The Alcove authors'} <${DEBEMAIL || 'nobody@alcove.invalid'}>`;
}

/** Returns the path of the package. */
export async function writeDeb(target, { root, staging, output }) {
  const tree = new Map([
    ...portableFiles(root),
    ...(await nativeFiles(root, target, 'alcove-locate')),
    ...(await sharpFiles(root, target)),
  ]);
  const { version } = JSON.parse(tree.get('package.json'));
  const facts = {
    // For Debian, only a tilde sorts a pre-release before its release.
    VERSION: version.replaceAll('-', '~'),
    ARCHITECTURE: target.debian,
    MAINTAINER: maintainer(process.env),
    DATE: new Date().toUTCString().replace('GMT', '+0000'),
  };
  const folder = join(staging, 'deb');
  writeTree(join(folder, HOME), tree);
  writeTree(folder, systemFiles(root, facts));
  writeTree(folder, controlFiles(folder, facts));
  for (const [name, to] of Object.entries(LINKS)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.symlinkSync(to, join(folder, name));
  }
  const file = join(output, `alcove_${facts.VERSION}_${target.debian}.deb`);
  // xz, since the dpkg of Debian 11 can't read zstd.
  return writeWhole(file, (part) =>
    runTool('dpkg-deb', ['--root-owner-group', '-Zxz', '-z2', '--build', folder, part]),
  );
}

/** What dpkg reads about the files that are in `folder`. */
function controlFiles(folder, facts) {
  const sums = [];
  let kibibytes = 0;
  for (const name of filesBelow(folder)) {
    const contents = fs.readFileSync(join(folder, name));
    sums.push(`${hash('md5', contents)}  ${name}\n`);
    kibibytes += Math.ceil(contents.length / 1024);
  }
  const templates = join(import.meta.dirname, 'debian');
  return new Map([
    ['DEBIAN/control', fillIn(join(templates, 'control'), { ...facts, SIZE: kibibytes })],
    ['DEBIAN/md5sums', Buffer.from(sums.join(''))],
    ['DEBIAN/postinst', join(templates, 'postinst')],
  ]);
}
