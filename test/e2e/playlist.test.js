import fs from 'node:fs';
import { basename } from 'node:path';
import { toBytes } from '../../src/base/bytes.ts';
import { statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { listsOf, SONGS } from '../support/playlists.js';
import { assert, test } from '../support/test.js';

const declare = (box, spec, name = 'mix') => box.declare('Playlist', name, { mount: `../${name}`, ...spec });
const changes = async (box) =>
  (await box.json(['apply'])).changes.map(({ name, action, reason }) => `${name} ${action}: ${reason}`);

test('one list, saved in each form, mounts the same files', async (box) => {
  for (const song of SONGS) box.write(`Music/${song}`, song);
  const lists = Object.entries(listsOf(box.path('Music'))).map(([file, bytes]) => box.write(file, bytes));
  declare(box, { lists, numbered: true, rewrite: { 'D:\\Music': '../Music' } });
  await box.alcove(['apply']);
  const songs = lists.flatMap(() => SONGS);
  const names = songs.map((song, at) => `${String(at + 1).padStart(3, '0')} ${basename(song)}`);
  assert.deepEqual(await box.list('mix'), names);
  assert.equal((await box.run('cat', names, { cwd: box.path('mix') })).stdout, songs.join(''));
  assert.deepEqual(await changes(box), []);
});

test('apply and status count what was found, name the rest, and suggest a rewrite', async (box) => {
  box.write('a.mp3');
  box.write('x.m3u', 'a.mp3\nhttp://radio.invalid/\nD:\\Music\\b.mp3\nD:\\Music\\c.mp3\n');
  declare(box, { lists: '../x.m3u' });
  for (const command of ['apply', 'status']) {
    const { stdout, stderr } = await box.alcove([command]);
    for (const text of [
      '1 of 3 found, 1 stream skipped',
      'D:\\Music\\c.mp3: not found',
      "Try rewrite: { 'D:\\Music':",
    ]) {
      assert.ok((stdout + stderr).includes(text), `${command} should say ${text}:\n${stdout}${stderr}`);
    }
  }
});

test('edits, and files that come and go, reload under the same worker', async (box) => {
  for (const name of ['a', 'b']) box.write(name);
  box.write('x.playlist', 'a\nlate\n');
  declare(box, { lists: '../x.playlist' });
  await box.alcove(['apply']);
  const { pid } = await statusOf(box, 'mix');
  box.write('x.playlist', 'a\nlate\n');
  assert.deepEqual(await changes(box), []);
  box.write('x.playlist', 'a\nlate\nb\n');
  assert.deepEqual(await changes(box), ['mix reload: x.playlist changed']);
  box.write('late');
  assert.deepEqual(await changes(box), ['mix reload: late has appeared']);
  fs.rmSync(box.path('a'));
  assert.deepEqual(await changes(box), ['mix reload: a is gone']);
  assert.deepEqual(await changes(box), []);
  assert.deepEqual([await box.list('mix'), (await statusOf(box, 'mix')).pid], [['b', 'late'], pid]);
});

test('a missing list fails a first mount, and at a reload the old view stays', async (box) => {
  box.write('a');
  declare(box, { lists: '../x.playlist' });
  assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /x.playlist can't be read: not found/);
  assert.deepEqual(box.mounts(), []);
  box.write('x.playlist', 'a');
  await box.alcove(['apply']);
  fs.rmSync(box.path('x.playlist'));
  assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /x.playlist can't be read: not found/);
  assert.deepEqual(await box.list('mix'), ['a']);
});

test("entries in another mount work, and those in the playlist's own are refused at a reload too", async (box) => {
  box.write('a', 'through two mounts');
  fs.symlinkSync('mix', box.path('door'));
  declare(box, { files: '../a' }, 'inner');
  await box.alcove(['apply']);
  box.write('x.playlist', 'inner/a\n');
  declare(box, { lists: '../x.playlist' });
  await box.alcove(['apply']);
  box.write('x.playlist', 'inner/a\nmix/a\ndoor/a\n');
  const { stdout, stderr } = await box.alcove(['apply']);
  assert.match(stdout + stderr, /door\/a: refused, since it lies inside the mount itself/);
  assert.equal((await box.run('cat', ['mix/a'])).stdout, 'through two mounts');
  assert.deepEqual(await changes(box), []);
});

test('while the source of one entry hangs, the others can still be read', async (box) => {
  for (const name of ['far', 'near']) box.write(name, name);
  declare(box, { files: '../far' }, 'inner');
  declare(box, { files: ['../inner/far', '../near'] });
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('mix'), ['far', 'near']);
  const { pid } = await statusOf(box, 'inner');
  process.kill(pid, 'SIGSTOP');
  box.finally(() => process.kill(pid, 'SIGCONT'));
  const asked = () => Promise.all(Array.from({ length: 5 }, () => statusOf(box, 'mix')));
  await box.until(async () => JSON.stringify(await asked()).includes('slow to answer'));
  assert.equal((await box.run('cat', ['mix/near'])).stdout, 'near');
});

test('validate points at paths inside the mount, and at each mistake in a query', async (box) => {
  const query = { in: 'hom', patterns: ['ok', 'a('], type: 'audi', facets: { Genre: 'Action' } };
  box.declare('Database', 'home', { dirs: '~' });
  declare(box, { lists: '../mix/x.m3u', files: '../mix/a', query });
  const { stderr } = await box.alcove(['validate'], { code: 1 });
  for (const fault of [
    /x.m3u lies inside/,
    /mix\/a lies inside/,
    /Did you mean "home"/,
    /error: .*a\(/,
    /Did you mean "audio"/,
    /needs .*collection/,
  ]) {
    assert.match(stderr, fault);
  }
});

test('a query follows its index and its FileType, and its limit counts files', async (box) => {
  for (const name of ['Beatles/1.flac', 'Beatles/2.flac', 'Beatles/3.raw', 'Stones/4.flac'])
    box.write(`home/${name}`, name);
  box.declare('Database', 'home', { dirs: '~' });
  box.declare('FileType', 'mine', { extensions: 'flac' });
  declare(box, { query: { in: 'home', patterns: 'beatles', type: 'mine' } });
  declare(box, { query: { patterns: 'beatles', limit: 2 } }, 'two');
  await box.alcove(['apply']);
  assert.deepEqual(await changes(box), []);
  assert.deepEqual(
    [await box.list('mix'), await box.list('two')],
    [
      ['1.flac', '2.flac'],
      ['1.flac', '2.flac'],
    ],
  );
  box.write('home/Beatles/5.flac');
  await box.alcove(['update', 'home']);
  assert.deepEqual(await box.list('mix'), ['1.flac', '2.flac', '5.flac']);
  box.declare('FileType', 'mine', { extensions: 'raw' });
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('mix'), ['3.raw']);
  assert.deepEqual(await changes(box), []);
});

test('a query selects by facet and by favourite', async (box) => {
  for (const name of ['Contra.nes', 'Metroid.nes', 'Tetris.nes']) box.write(`home/${name}`);
  box.write('nes.tsv', 'ROM\tGenre\nContra.nes\tAction\nMetroid.nes\tAction\nTetris.nes\tPuzzle\n');
  box.declare('Database', 'home', { dirs: '~' });
  box.declare('FacetImport', 'nes', { collection: 'NES', file: '../nes.tsv' });
  declare(box, { query: { collection: 'NES', facets: { Genre: 'Action' } } });
  declare(box, { query: { collection: 'NES', favorite: true } }, 'best');
  await box.alcove(['apply']);
  assert.deepEqual([await box.list('mix'), await box.list('best')], [['Contra.nes', 'Metroid.nes'], []]);
  await box.alcove(['db', 'put', 'fav/NES', 'Tetris.nes']);
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('best'), ['Tetris.nes']);
});

test('readOnly and noexec are enforced', async (box) => {
  fs.chmodSync(box.write('tool', '#!/bin/sh\n'), 0o755);
  declare(box, { files: '../tool', readOnly: true, mount: { path: '../mix', noexec: true, noatime: true } });
  await box.alcove(['apply']);
  assert.match(
    (await box.run('sh', ['-c', 'echo x >> mix/tool; rm -f mix/tool; mix/tool'], { code: 126 })).stderr,
    /(Read-only.*){2}Permission denied/s,
  );
  assert.ok(box.mounts()[0].options.includes('noatime'));
});

test(
  'with allowOther, nobody gets a file that they could not read, or changes the view',
  async (box) => {
    const modes = { 'open/public': 0o644, 'open/secret': 0o600, 'private/deep/inside': 0o666, 'group/shared': 0o644 };
    for (const [path, mode] of Object.entries(modes)) fs.chmodSync(box.write(path, path), mode);
    for (const [path, mode] of Object.entries({ '.': 0o755, open: 0o755, private: 0o700, group: 0o750 }))
      fs.chmodSync(box.path(path), mode);
    fs.chownSync(box.path('group'), 0, 4242);
    declare(box, {
      files: Object.keys(modes).map((path) => box.path(path)),
      mount: { path: '../mix', allowOther: true },
    });
    await box.alcove(['apply']);
    const may = async (script, gid = 65534) =>
      (await box.run('sh', ['-c', script], { uid: 65534, gid, code: 'any' })).code === 0;
    assert.ok(await may('cat mix/public'));
    assert.ok(await may('cat mix/shared', 4242));
    const refused = [
      'cat mix/secret',
      'cat mix/inside',
      'echo x >> mix/inside',
      'cat mix/shared',
      'echo x >> mix/public',
    ];
    for (const script of [
      ...refused,
      'touch mix/public',
      'rm -f mix/public',
      'mv mix/public mix/x',
      'ln -s /x mix/x',
    ]) {
      assert.equal(await may(script), false, script);
    }
    fs.chmodSync(box.path('open'), 0o700);
    await box.until(async () => !(await may('cat mix/public')));
    assert.equal((await box.run('cat', ['mix/inside'])).stdout, 'private/deep/inside');
  },
  { skip: without.root() },
);

test(
  'with allowOther, nobody gets a file by way of a closed mount, or through a facet view',
  async (box) => {
    for (const path of ['roms/open.nes', 'private/roms/hidden.nes', 'over/open.nes', 'over/shut/hidden.nes'])
      box.write(path);
    await box.run('sh', ['-ec', 'chmod -R a+rX .; chmod 700 private over/shut; ln -s ../private/roms/hidden.nes roms']);
    const shared = (path) => ({ path: box.path(path), allowOther: true, nonEmpty: true });
    declare(box, { files: '../roms/open.nes' }, 'closed');
    await box.alcove(['apply']);
    declare(box, { files: '../closed/open.nes', mount: shared('mix') });
    box.declare('FacetView', 'beside', { source: '../roms', mount: shared('beside') });
    box.declare('FacetView', 'over', { source: '../over', recursive: true, mount: shared('over') });
    await box.alcove(['apply']);
    const script = 'find mix beside over -type f -exec cat {} ";" -printf "%H %f\\n" | sort -u';
    const readable = async (as) => (await box.run('sh', ['-c', script], as)).stdout.trim().split('\n');
    assert.deepEqual(await readable({ uid: 65534, gid: 65534 }), ['beside open.nes', 'over open.nes']);
    assert.equal((await readable()).length, 5);
  },
  { skip: without.root() },
);

for (const addon of ['direct', 'stock']) {
  test(
    `with allowOther and the ${addon} addon, an ACL keeps out whom it keeps from the original`,
    async (box) => {
      const files = ['denied', 'masked', 'shut/inside', 'public', 'caf\udce9/granted'].map((path) => box.write(path));
      const acls = `chmod -R a+rX . ; setfacl -m u:65534:- denied shut; setfacl -m u:1:r caf*/granted
        chgrp 65534 masked; chmod 600 masked; setfacl -m u:1:rw masked`;
      await box.run('sh', ['-ec', acls]);
      box.write('x.playlist', toBytes(files.join('\n')));
      declare(box, { lists: '../x.playlist', mount: { path: '../mix', allowOther: true } });
      await box.alcove(['apply'], { env: { ALCOVE_FUSE_ADDON: addon } });
      const script = 'cd mix; for name in *; do cat $name && echo $name; done; true';
      const readable = async () => (await box.run('sh', ['-c', script], { uid: 65534, gid: 65534 })).stdout;
      assert.equal(await readable(), addon === 'stock' ? 'public\n' : 'granted\npublic\n');
      await box.run('setfacl', ['-m', 'g:65534:-', 'public']);
      await box.until(async () => !(await readable()).includes('public'));
    },
    { skip: without.root() || without.programs('setfacl') },
  );
}

test.run();
