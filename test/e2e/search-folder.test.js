import fs from 'node:fs';
import { assert, test } from '../support/test.js';

test('a name is a search whose matches open, follow the index, and end a walk', async (box) => {
  box.write('home/Beatles/Help.flac', 'the real file');
  box.declare('Database', 'home', { dirs: '~' });
  box.declare('SearchFolder', 'find', { mount: '~/Find' });
  await box.alcove(['apply']);
  assert.equal((await box.run('cat', ['home/Find/beatles flac/Help.flac'])).stdout, 'the real file');
  await box.run('sh', ['-c', 'echo x >> "home/Find/beatles flac/Help.flac"'], { code: 2 });
  assert.deepEqual(await box.list('home/Find/type:video,audio'), ['Help.flac']);
  await box.run('ls', ['home/Find/.Trash'], { code: 2 });
  assert.equal((await box.run('find', ['-L', 'home/Find'])).stdout, 'home/Find\n');
  // The home folder matches, and holds the mount.
  assert.match((await box.run('find', ['-L', 'home/Find/home$'])).stdout, /home\/Find\n/);

  box.write('home/Beatles/Yesterday.flac');
  await box.alcove(['update', 'home']);
  await box.until(async () => (await box.list('home/Find/beatles flac')).join() === 'Help.flac,Yesterday.flac');
  assert.deepEqual((await box.json(['apply'])).changes, []);
});

test("a catalog's match opens while its disk is there, and keeps its name and size when it is not", async (box) => {
  box.write('disk/films/Alien.mkv', 'twelve bytes');
  box.declare('Catalog', 'backup', { source: '../disk' });
  box.declare('SearchFolder', 'find', { in: 'backup', mount: '../find' });
  box.declare('Playlist', 'films', { query: { in: 'backup', type: 'video' }, mount: '../films' });
  await box.alcove(['apply']);
  assert.equal(
    (await box.run('cat', ['find/alien/Alien [backup].mkv', 'films/Alien.mkv'])).stdout,
    'twelve bytes'.repeat(2),
  );

  fs.renameSync(box.path('disk'), box.path('drawer'));
  assert.equal((await box.run('stat', ['-c', '%s', 'find/mkv/Alien [backup].mkv'])).stdout, '12\n');
  await box.run('cat', ['find/mkv/Alien [backup].mkv'], { code: 1 });
  await box.alcove(['apply']);
  assert.match((await box.alcove(['status', 'films'])).stdout, /0 of 1 found.*its disk is not connected/s);
});

test('with readOnly off, a write reaches the original, but rm does not', async (box) => {
  box.write('home/notes.txt', 'a');
  box.declare('Database', 'home', { dirs: '~' });
  box.declare('SearchFolder', 'find', { readOnly: false, mount: '../find' });
  await box.alcove(['apply']);
  await box.run('sh', ['-c', 'printf b >> find/notes/notes.txt && ! rm -f find/notes/notes.txt']);
  assert.equal(fs.readFileSync(box.path('home/notes.txt'), 'utf8'), 'ab');
});

test.run();
