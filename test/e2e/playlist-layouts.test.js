import fs from 'node:fs';
import { mp3 } from '../support/media.js';
import { without } from '../support/needs.js';
import { callServer } from '../support/server.js';
import { assert, test } from '../support/test.js';

const filesIn = async (box, folder) =>
  (await box.run('find', [folder, '-type', 'f', '-printf', '%P\\n'])).stdout.split('\n').slice(0, -1).sort();

/** Waits until a folder holds just these files. */
const becomes = (box, folder, files) =>
  box.until(async () => {
    assert.deepEqual(await filesIn(box, folder), files);
    return true;
  });

test(
  'a retagging through a templated mount reaches the original, and moves it in every folder and search',
  async (box) => {
    const original = box.write('music/a.mp3', mp3({ TIT2: 'One', TCON: 'Rock;Folk' }));
    const other = box.write('music/b.mp3', mp3({ TIT2: `../${'é'.repeat(5000)}`, TCON: '..' }));
    const long = `_./_._${'é'.repeat(124)}.mp3`;
    const layout = '{genre}/{title}';
    box.write('lists/mix.m3u', `${original}\n`);
    box.declare('Database', 'music', { dirs: '../music', media: true, refresh: 'live' });
    box.declare('Server', 'server', {});
    box.declare('Playlist', 'found', { query: { in: `music:${box.path('music')}` }, layout, mount: '../found' });
    box.declare('Playlist', 'listed', { lists: '../lists', layout, mount: '../listed' });
    await box.alcove(['apply']);
    assert.deepEqual(await filesIn(box, 'found'), ['Folk/One.mp3', 'Rock/One.mp3', long]);
    assert.deepEqual(await filesIn(box, 'listed'), ['Folk/One.mp3', 'Rock/One.mp3']);
    const served = async (where) => {
      const lines = await callServer(box, { operation: 'find', args: [], where });
      return lines.at(-1).problem?.message ?? lines.flatMap(({ items = [] }) => items).map(({ path }) => path);
    };
    assert.deepEqual(await served('genre:rock'), [original]);
    assert.equal(await served('genra:rock'), 'no field is named "genra"');

    const exportCopies = () => box.alcove(['export', 'found', '--format', 'files', '-o', 'stick']);
    const copies = async () => (await filesIn(box, 'stick')).filter((path) => path.endsWith('.mp3'));
    await exportCopies();
    assert.deepEqual(await copies(), ['Folk/One.mp3', 'Rock/One.mp3', long]);
    const { stdout } = await box.alcove(['export', 'found', '--format', 'm3u']);
    assert.deepEqual(stdout.match(/^\/.*/gm), [original, other]);
    const refused = await box.alcove(['export', 'listed', '--format', 'm3u', '-o', 'lists/mix.m3u'], { code: 'any' });
    assert.match(refused.stderr, /one of the playlist's own lists/);

    // sed saves as taggers do, by renaming a new file over the old.
    await box.run('sed', ['-i', 's/Rock;/Jazz;/', 'found/Folk/One.mp3']);
    assert.ok(fs.readFileSync(original).includes('Jazz;Folk'));
    await becomes(box, 'found', ['Folk/One.mp3', 'Jazz/One.mp3', long]);
    await becomes(box, 'listed', ['Folk/One.mp3', 'Jazz/One.mp3']);
    assert.deepEqual([await served('genre:rock'), await served('genre:jazz')], [[], [original]]);
    await exportCopies();
    assert.deepEqual(await copies(), ['Folk/One.mp3', 'Jazz/One.mp3', long]);
  },
  { skip: without.programs('ffmpeg') },
);

test('lists come, change and go in one mount, with no command', async (box) => {
  const [a, b] = [box.write('m/a.mp3'), box.write('m/b.mp3')];
  box.write('lists/broken.xspf', '<playlist>');
  box.mkdir('manifests');
  await box.alcove(['add', 'playlist', 'all', 'lists', '--set', 'layout=lists', '--mount', 'all']);
  box.write('lists/one.m3u', `${a}\n`);
  box.write('lists/Moods/two.m3u', `${a}\n${b}\n`);
  await becomes(box, 'all', ['Moods/two/a.mp3', 'Moods/two/b.mp3', 'one/a.mp3']);
  box.write('lists/Moods/two.m3u', `${b}\n`);
  fs.rmSync(box.path('lists/one.m3u'));
  await becomes(box, 'all', ['Moods/two/b.mp3']);
  assert.match((await box.alcove(['status'])).stdout, /1 of 1 found, in 1 list.*broken\.xspf/s);
});

test("a layout that can't work is a mistake in its manifest", async (box) => {
  box.declare('Database', 'music', { dirs: '../music' });
  box.declare('Playlist', 'a', { query: { in: 'music' }, layout: '{artist}/{titel}', mount: '../a' });
  box.declare('Playlist', 'b', { query: { in: 'music' }, layout: '{artist}/{title}', mount: '../b' });
  box.declare('Playlist', 'c', { files: '../x', layout: 'trees', mount: '../c' });
  box.declare('Playlist', 'd', { files: '../x', layout: '{ext}/{name}', mount: '../d' });
  const { stderr } = await box.alcove(['validate'], { code: 'any' });
  const [, line, carets] = /\| (.*titel.*)\n +\| (.*)\n/.exec(stderr);
  assert.equal(carets, `${' '.repeat(line.indexOf('titel'))}^^^^^`);
  assert.match(stderr, /needs the tag artist, and Database\/music reads none.*`media: true`/s);
  assert.match(stderr, /no layout is named "trees".*Did you mean "tree"/s);
  assert.equal(stderr.match(/: error: /g).length, 3);
  const unquoted = await box.alcove(['validate', '-f', box.write('e.yaml', 'layout: {year} {title}\n')], {
    code: 'any',
  });
  assert.match(unquoted.stderr, /starts with a brace in quotes/);
});

test.run();
