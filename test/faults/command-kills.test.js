// Kills in the writes of commands that end by themselves.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { readTargetBinding } from '../../src/store/copy-targets.ts';
import { readHiddenState, readMediaState } from '../../src/store/fields/media-state.ts';
import { entriesOf, headOf } from '../support/catalogs.js';
import { hashesIn } from '../support/copies.js';
import { rot, writeOld } from '../support/disks.js';
import { photo } from '../support/media.js';
import { catcli } from '../support/older-tools.js';
import { assert, test } from '../support/test.js';
import { command, testWrite } from './file-kills.js';

const MANIFESTS = '.config/alcove/manifests';
const MUSIC_STARTER = fs.readFileSync(new URL('../../init/starter/music.yaml', import.meta.url), 'utf8');

/** The hash of each file below a folder, but for Alcove's temporary files and ledgers. */
function namedFiles(box, folder) {
  const hashes = Object.entries(hashesIn(box.path(folder)));
  return Object.fromEntries(hashes.filter(([path]) => !/(^|\/)\.alcove-/.test(path)));
}

testWrite('a verify that finds rot', async (box) => {
  writeOld(box, 'disk', { a: 'one', b: 'two' });
  box.declare('Catalog', 'disk', { source: '../disk', hash: 'md5', export: '../state/disk.jsonl' });
  await box.alcove(['apply']);
  await rot(box, 'disk/a');
  return {
    folders: ['data', 'state'],
    async write(env) {
      await command(box, ['verify', 'disk', '--resume'], 1)(env);
      if (!env) await box.alcove(['apply']);
    },
    look: async () => ({
      entries: (await entriesOf(box, 'disk')).map(({ path, hash, rotted }) => [path, hash, rotted > 0]),
      isVerified: headOf(box, 'disk').scans[0].verified > 0,
      exported: fs.readFileSync(box.path('state/disk.jsonl'), 'utf8').match(/"(path|rotted|end)"/g),
    }),
  };
});

testWrite("an apply that hides a catalog's fields", async (box) => {
  box.write('disk/a.jpg', await photo('2001:01:01 00:00:00'));
  box.declare('Catalog', 'disk', { source: '../disk', media: true });
  await box.alcove(['apply']);
  box.declare('Catalog', 'disk', { source: '../disk' });
  const { folder } = headOf(box, 'disk');
  return {
    folders: ['data'],
    within: /\/catalogs\//,
    write: command(box, ['apply']),
    look: () => ({ shownAndHidden: [readMediaState(folder), readHiddenState(folder)] }),
  };
});

testWrite('the first refresh of a copyTo', (box) => {
  writeOld(box, 'music', { a: 'one' });
  box.write('out/mine');
  box.declare('Playlist', 'car', { files: '../music/a', copyTo: '../out' });
  return {
    folders: ['data', 'out'],
    within: /\/targets/,
    write: command(box, ['apply']),
    look: () => ({ binding: readTargetBinding(box.paths, box.path('out')), ...namedFiles(box, 'out') }),
  };
});

testWrite('an init', (box) => ({
  folders: ['data', 'home'],
  write: command(box, ['init', '--plain']),
  // A folder that has one manifest gets no starters. So the second starter, which may be absent, need only be whole.
  look() {
    const { [`${MANIFESTS}/music.yaml`]: second, ...files } = namedFiles(box, 'home');
    if (second) assert.ok(fs.readFileSync(box.path('home', MANIFESTS, 'music.yaml'), 'utf8').endsWith(MUSIC_STARTER));
    return files;
  },
}));

testWrite("a change of the desktop's default programs", (box) => {
  const list = box.write('home/.config/mimeapps.list', '[Default Applications]\ntext/plain=editor.desktop;\n');
  return {
    folders: ['home'],
    within: /\/\.config\b/,
    write: command(box, ['setup', 'desktop']),
    look() {
      const text = fs.readFileSync(list, 'utf8');
      return {
        hasUsersOwn: text.includes('text/plain=editor.desktop;'),
        hasOurs: text.includes('alcove-open.desktop'),
      };
    },
  };
});

testWrite("a fetch of games' metadata", async (box) => {
  const dat = (genre) => `clrmamepro (\n name "NES"\n)\ngame (\n comment "A"\n genre "${genre}"\n rom ( crc 1 )\n)\n`;
  const server = http.createServer(({ url }, response) =>
    url.startsWith('/genre/Nintendo%20-%20Nintendo') ? response.end(dat('Maze')) : response.writeHead(404).end(),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  box.finally(() => server.close());
  box.write('dats/libretro/genre/Nintendo - Nintendo Entertainment System.dat', dat('Action'));
  return {
    folders: ['dats'],
    write: command(box, ['metadata', 'NES', '--to', 'dats', '--from', `http://127.0.0.1:${server.address().port}`]),
    look: () => namedFiles(box, 'dats'),
  };
});

testWrite("a change of catcli's own file", (box) => {
  const { file, storage, text } = catcli;
  // Alcove can't write the note back, and so keeps the old file as `c.orig`.
  const old = text(storage('old', [file('a')], { note: 'mine' }));
  const path = box.write('files/c', old);
  box.declare('FileType', 'raw', { extensions: 'cr2' });
  const names = () =>
    JSON.parse(fs.readFileSync(path, 'utf8')).children.flatMap((node) => (node.type === 'storage' ? node.name : []));
  const rename = command(box, ['as', 'catcli', 'rename', '-f', '--catalog', path, 'old', 'new']);
  return {
    folders: ['data', 'files'],
    async write(env) {
      if (names().includes('old')) await rename(env);
      if (env) return;
      assert.match((await box.alcove(['as', 'catcli', 'find', '--catalog', path, 'a'])).stdout, /^new\/a /m);
      await box.alcove(['apply']);
    },
    look: () => ({
      names: names(),
      isOldFileKept: [path, `${path}.orig`].some(
        (each) => fs.existsSync(each) && fs.readFileSync(each, 'utf8') === old,
      ),
    }),
  };
});

test.run();
