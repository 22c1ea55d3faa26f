import fs from 'node:fs';
import { changesOf, statusOf, untilListed } from '../support/machine.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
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

test("the terminal's interrupt is left to the editor", async (box) => {
  const text = await applied(box);
  const script = box.write('editor', `trap '' INT; kill -INT 0; sed -i s/nef/cr2/ "$1"`);
  await box.run('setsid', ['-w', process.execPath, ALCOVE, 'edit', 'raw'], { env: { EDITOR: `sh ${script}` } });
  assert.equal(text(), ALL.replace('nef', 'cr2'));
});

test('rename takes any way of writing a name', async (box) => {
  const typeWith = (metadata) => `apiVersion: alcove/v1\nkind: FileType\n${metadata}\nspec: {extensions: x}\n`;
  for (const [before, after] of [
    ['metadata:\n  name: >-\n    a', 'metadata:\n  name: b\n  renamedFrom: a'],
    ['metadata:\n  name: a\n  renamedFrom:', 'metadata:\n  name: b\n  renamedFrom: a'],
    ['metadata:\n  renamedFrom: # none\n  name: a', 'metadata:\n  renamedFrom: a # none\n  name: b'],
    ['metadata: {name: a, renamedFrom: null}', 'metadata: {name: b, renamedFrom: a}'],
    ['metadata:\n  &key name: "a"', 'metadata:\n  &key name: b\n  renamedFrom: a'],
  ]) {
    const file = box.write('manifests/a.yaml', typeWith(before));
    await box.alcove(['rename', 'a', 'b']);
    assert.equal(fs.readFileSync(file, 'utf8'), typeWith(after));
    await box.alcove(['rm', 'b']);
  }
});

test("rename leaves the other hosts' manifests valid", async (box) => {
  const dirs = box.mkdir('photos');
  box.write('manifests/desk.yaml', manifest('Database', 'photos', { dirs }, { hosts: 'desk' }));
  box.write('manifests/laptop.yaml', manifest('Database', 'photos', { dirs }, { hosts: 'laptop' }));
  box.declare('SearchFolder', 'find', { in: 'photos', mount: box.path('mnt') }, { hosts: 'laptop' });
  const env = { ALCOVE_HOST: 'desk' };
  await box.alcove(['rename', 'photos', 'pictures'], { env });
  assert.deepEqual(await changesOf(box, ['plan'], { env: { ALCOVE_HOST: 'laptop' } }), ['mount SearchFolder/find']);
  assert.match(fs.readFileSync(box.path('manifests/find.yaml'), 'utf8'), /pictures/);
  for (const args of [
    ['rm', 'find'],
    ['rename', 'find', 'seek'],
  ])
    assert.match((await box.alcove(args, { env, code: 1 })).stderr, /for other hosts only, in .*find.yaml/);
});

test('rm keeps a file that holds a resource that is commented out', async (box) => {
  const later = '# ---\n# apiVersion: alcove/v1\n# kind: Database\n';
  const text = await applied(box, ALL.slice(ALL.lastIndexOf('apiVersion')) + later);
  await box.alcove(['rm', 'raw']);
  assert.equal(text(), later);
});

test('a purged catalog leaves the mounts that showed it', async (box) => {
  for (const disk of ['disk', 'other']) box.write(`${disk}/x`);
  await box.alcove(['add', 'catalog', 'drawer', 'disk']);
  await box.alcove(['add', 'catalog', 'spare', 'other']);
  await box.alcove(['mount', 'shelf', '*', 'mnt']);
  assert.deepEqual(await box.list('mnt'), ['drawer', 'spare']);
  await box.alcove(['rm', '--purge', 'drawer']);
  await untilListed(box, 'mnt', ['spare']);
});

test('add starts a file that -f names, and takes a collection from its folder', async (box) => {
  box.write('roms/NES/A (USA).nes');
  await box.alcove(['add', 'facetimport', 'tags', 'roms/NES', '-f', 'new.yaml']);
  assert.match(fs.readFileSync(box.path('new.yaml'), 'utf8'), /^apiVersion[^]*collection: NES\n$/);
});

test.run();
