import fs from 'node:fs';
import { changesOf, statusOf } from '../support/machine.js';
import { assert, test } from '../support/test.js';

const ALL = `# All of mine.
apiVersion: alcove/v1
kind: Database
metadata:
    name:   music   # the good stuff
spec: {dirs: ~/Music}

# Mounted for the car.
---
apiVersion: alcove/v1
kind: Playlist
metadata: {name: car}
spec:
    query: {in: [music]}   # follows
    mount: ~/car
---
apiVersion: alcove/v1
kind: FileType
metadata: {name: raw}
spec: {extensions: nef}
`;

async function applied(box, text = ALL) {
  box.write('home/Music/song.mp3');
  const file = box.write('manifests/all.yaml', text);
  await box.alcove(['apply']);
  return (encoding = 'utf8') => fs.readFileSync(file, encoding);
}

const editor = (script) => ({ EDITOR: `sed -i '${script}'` });

test('add writes a readable manifest and applies it', async (box) => {
  box.write('home/Music/a: b #1.mp3');
  await box.alcove(['add', 'database', '2024', 'home/Music', '--set', 'ignore=*.tmp', '--set', 'ignoreHidden=true']);
  assert.equal(
    fs.readFileSync(box.path('home/.config/alcove/manifests/2024.yaml'), 'utf8'),
    'apiVersion: alcove/v1\nkind: Database\nmetadata:\n  name: "2024"\nspec:\n  dirs:\n    - ~/Music\n  ignore:\n    - "*.tmp"\n  ignoreHidden: true\n',
  );
  assert.deepEqual(await changesOf(box, ['add', 'playlist', '2024', 'home/Music/a: b #1.mp3']), [
    'mount Playlist/2024',
  ]);
  assert.deepEqual(await box.list('home/Alcove/2024'), ['a: b #1.mp3']);
  assert.match((await box.alcove(['rm', '2024'], { code: 2 })).stderr, /could mean Database\/2024 or Playlist\/2024/);
});

test('add saves nothing that is invalid or taken', async (box) => {
  await applied(box);
  assert.match(
    (await box.alcove(['add', 'database', 'music', '.'], { code: 1 })).stderr,
    /already declared in .*all.yaml/,
  );
  assert.match(
    (await box.alcove(['add', 'database', 'b', '.', '--set', 'skp=dirs'], { code: 1 })).stderr,
    /Did you mean "skip"/,
  );
  assert.match(
    (await box.alcove(['add', 'playlist', 'b', '--mount', '~/car'], { code: 1 })).stderr,
    /already the mount point/,
  );
  assert.deepEqual(await box.list('manifests'), ['all.yaml']);
});

test('rename keeps comments, layout and data, and mends what names the resource', async (box) => {
  const text = await applied(box);
  const changes = await changesOf(box, ['rename', 'music', 'my songs']);
  assert.deepEqual(
    changes.filter((change) => /^(rename|index)/.test(change)),
    ['rename Database/my songs'],
  );
  await box.alcove(['rename', 'car', 'van']);
  const expected = ALL.replace('music   # the good stuff', '"my songs"   # the good stuff\n    renamedFrom: music')
    .replace('[music]', '["my songs"]')
    .replace('{name: car}', '{name: van, renamedFrom: car}');
  assert.equal(text(), expected);
  assert.deepEqual([await box.list('home/car'), box.mounts().length], [['song.mp3'], 1]);
});

test('an edited file keeps its encoding and line ends', async (box) => {
  const asSaved = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const text = await applied(box, Buffer.from(asSaved(ALL), 'utf16le'));
  await box.alcove(['rename', 'raw', 'négatif']);
  assert.equal(text('utf16le'), asSaved(ALL.replace('{name: raw}', '{name: négatif, renamedFrom: raw}')));
});

test('rm cuts out one resource, refuses one that another needs, and removes a file with its last', async (box) => {
  const text = await applied(box);
  assert.match((await box.alcove(['rm', 'music'], { code: 1 })).stderr, /no database or catalog is named "music"/);
  assert.equal(text(), ALL);
  assert.deepEqual(await changesOf(box, ['rm', 'car']), ['unmount Playlist/car']);
  assert.equal(text(), ALL.replace(/---\napiVersion: alcove\/v1\nkind: Playlist[^]*?~\/car\n/, ''));
  assert.deepEqual(await changesOf(box, ['rm', 'music', 'raw']), ['remove Database/music', 'forget FileType/raw']);
  assert.deepEqual(
    [await box.list('manifests'), await box.list('home/Music'), (await box.json(['status'])).resources],
    [[], ['song.mp3'], []],
  );
});

test('a removed catalog is an orphan until it is purged', async (box) => {
  box.write('disk/only-copy.txt');
  await box.alcove(['add', 'catalog', 'drawer', 'disk', '--tag', 'blue']);
  await box.alcove(['rm', 'drawer']);
  assert.equal((await statusOf(box, 'drawer')).state, 'orphaned');
  assert.equal((await box.alcove(['find', 'only'])).stdout, 'drawer:only-copy.txt\n');
  assert.match((await box.alcove(['rm', 'drawer'], { code: 1 })).stderr, /--purge/);
  assert.deepEqual(await changesOf(box, ['rm', '--purge', 'drawer']), ['purge Catalog/drawer']);
  assert.deepEqual((await box.json(['status'])).resources, []);
});

test('edit applies a good edit, and never saves a bad one over the good file', async (box) => {
  const text = await applied(box);
  const { stderr } = await box.alcove(['edit', 'car'], {
    code: 1,
    env: { ...editor('s/mount:/mont:/'), TMPDIR: box.dir },
  });
  assert.match(stderr, /unknown key "mont"/);
  assert.match(fs.readFileSync(/Your edit is in (.*)\.\n/.exec(stderr)[1], 'utf8'), /mont:/);
  assert.equal(text(), ALL);
  await box.alcove(['edit', 'car'], { env: editor('s,~/car,~/van,') });
  assert.deepEqual([text(), await box.list('home/van')], [ALL.replace('~/car', '~/van'), ['song.mp3']]);
});

test('edit with no name opens the broken manifest', async (box) => {
  const text = await applied(box);
  box.write('manifests/all.yaml', ALL.replace('mount:', 'mont:'));
  await box.alcove(['edit'], { env: editor('s/mont:/mount:/') });
  assert.equal(text(), ALL);
});

test.run();
