import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { hashesIn, makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { mountTmpfs, rot, withoutDisks, writeOld } from '../support/disks.js';
import { statusOf } from '../support/machine.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const read = (box, path) => fs.readFileSync(box.path(path), 'utf8');
const list = (box, ...paths) => box.write('car.playlist', paths.map((path) => `m/${path}`).join('\n'));
const listed = (box, folder = 'out', name = 'car') => read(box, `${folder}/${name}.m3u`).trim().split('\n').slice(1);
const shown = (box, folder = 'out') =>
  fs
    .readdirSync(box.path(folder))
    .filter((name) => name[0] !== '.')
    .sort();

/** Each file holds its own name. */
function declare(box, names, spec) {
  writeOld(box, 'm', Object.fromEntries(names.map((name) => [name, name])));
  list(box, ...names);
  box.declare('Playlist', 'car', { lists: '../car.playlist', copyTo: '../out', ...spec });
}

test(
  'watch refreshes an exFAT stick when it is plugged in and when the list changes, and copies nothing twice',
  async (box) => {
    const stick = await makeEmptyDisk(box, 'stick', 'exfat');
    declare(box, ['x/Intro.mp3', 'y/intro.mp3', 'why?.mp3'], { copyTo: { label: stick.label, path: 'Music/car' } });
    // FAT keeps no time as exact as this.
    fs.utimesSync(box.path('m/why?.mp3'), 1e9 + 1.234567, 1e9 + 1.234567);
    assert.match((await box.json(['apply'])).waiting[0].reason, /the disk \w+ is not connected/);

    const watch = box.start(process.execPath, [ALCOVE, 'watch']);
    await stick.plug();
    const folder = 'stick/Music/car';
    await box.until(() => listed(box, folder), 60_000);
    assert.deepEqual(listed(box, folder), ['Intro.mp3', 'intro (y).mp3', 'why_.mp3']);
    list(box, 'why?.mp3', 'y/intro.mp3', 'why?.mp3');
    await box.until(() => listed(box, folder)[0] === 'why_.mp3', 60_000);
    await box.until(() => /0 copied, 1 removed/.test(watch.output().stdout + watch.output().stderr));
    watch.kill();
    await watch.done;
    assert.deepEqual(listed(box, folder), ['why_.mp3', 'intro.mp3', 'why_.mp3']);
    assert.deepEqual(shown(box, folder), ['car.m3u', 'intro.mp3', 'why_.mp3']);
    assert.equal(read(box, `${folder}/intro.mp3`), 'y/intro.mp3');

    await stick.unplug();
    await stick.plug('elsewhere');
    assert.deepEqual((await box.json(['apply'])).changes, []);
    const { state, detail, warnings } = await statusOf(box, 'car');
    assert.deepEqual([state, warnings], ['ready', undefined]);
    assert.match(detail, /2 copies at .*elsewhere\/Music\/car/);

    // A name that differs only in case is the same name there.
    fs.renameSync(box.path('m/y/intro.mp3'), box.path('m/y/INTRO.mp3'));
    list(box, 'y/INTRO.mp3');
    await box.alcove(['apply']);
    assert.deepEqual(shown(box, 'elsewhere/Music/car'), ['INTRO.mp3', 'car.m3u']);
  },
  { skip: withoutExfat(), timeout: 180_000 },
);

test(
  'a path is bound to its disk: an empty mount point and another disk wait, and the disk is followed',
  async (box) => {
    const [stick, other] = [await makeEmptyDisk(box, 'stick', 'ext4'), await makeEmptyDisk(box, 'other', 'ext4')];
    declare(box, ['a', 'b'], { copyTo: '../usb/music' });
    const waitsFor = async (why, left) => {
      assert.match((await box.json(['apply'])).waiting[0].reason, why);
      assert.deepEqual(fs.readdirSync(box.path('usb')), left);
    };
    box.mkdir('usb');
    await waitsFor(/no disk is mounted at/, []);
    await stick.plug('usb');
    await box.alcove(['apply']);
    assert.deepEqual(listed(box, 'usb/music'), ['a', 'b']);
    await stick.unplug();

    list(box, 'b');
    await waitsFor(/is not connected/, []);
    await box.alcove(['update', 'car', '--force']);
    assert.deepEqual(fs.readdirSync(box.path('usb')), []);
    await other.plug('usb');
    await waitsFor(/the copies belong on .*update Playlist\/car --force/, ['lost+found']);
    await stick.plug('usb1');
    await box.alcove(['apply']);
    assert.deepEqual([shown(box, 'usb1/music'), shown(box, 'usb')], [['b', 'car.m3u'], ['lost+found']]);

    await box.alcove(['update', 'car', '--force']);
    assert.deepEqual(shown(box, 'usb/music'), ['b', 'car.m3u']);
    await other.unplug();
    assert.equal((await statusOf(box, 'car')).state, 'waiting');
  },
  { skip: withoutDisks(), timeout: 180_000 },
);

test(
  'the space is checked first, and counts what the old copies give back',
  async (box) => {
    await mountTmpfs(box, 'out');
    const MIB = 1 << 20;
    declare(box, ['a', 'b']);
    box.write('m/a', randomBytes(5 * MIB));
    box.write('m/b', randomBytes(4 * MIB));
    assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /needs 9\.0M, has 8\.0M/);
    assert.deepEqual(fs.readdirSync(box.path('out')), []);

    for (const name of ['a', 'b']) {
      list(box, name);
      await box.alcove(['apply']);
      assert.deepEqual(shown(box), [name, 'car.m3u']);
    }
    // The old and the new version don't fit side by side.
    box.write('m/b', randomBytes(6 * MIB));
    await box.alcove(['apply']);
    assert.equal(hashesIn(box.path('out')).b, hashesIn(box.path('m')).b);
  },
  { skip: withoutDisks() },
);

test("a user's file, a changed copy and a copy that may be the last are never replaced or removed", async (box) => {
  const names = ['away', 'emptied', 'rotted', 'retagged', 'quietly-retagged', 'edited', 'dropped', 'taken'];
  declare(box, names);
  box.write('out/taken', 'mine');
  await box.alcove(['apply']);
  assert.deepEqual(listed(box), names);

  fs.rmSync(box.path('m/away'));
  box.write('m/emptied', '');
  await rot(box, 'm/rotted');
  box.write('out/retagged', 'my tags');
  box.write('m/retagged', 'a new take');
  await rot(box, 'out/quietly-retagged');
  box.write('m/edited', 'a new take');
  const { dropped, edited, ...untouchable } = hashesIn(box.path('out'));
  list(box, 'away', 'emptied', 'retagged', 'edited', 'taken');
  const { changes } = await box.json(['apply']);
  assert.match(changes[0].reason, /1 copied, 1 removed, 1 left alone .* quietly-retagged/);
  const now = hashesIn(box.path('out'));
  for (const name of names) if (name in untouchable) assert.equal(now[name], untouchable[name], name);
  assert.ok(dropped && !now.dropped, 'the copy that is no longer listed is removed');
  assert.notEqual(now.edited, edited);
  assert.equal(read(box, 'out/edited'), 'a new take');
  assert.deepEqual(listed(box), ['away', 'emptied', 'rotted', 'retagged', 'edited', 'taken']);

  assert.deepEqual((await box.json(['apply'])).changes, []);
  const warnings = (await statusOf(box, 'car')).warnings.join('\n');
  for (const expected of [
    /away is kept, since .* can't be found/,
    /emptied is not copied: its original is empty/,
    /rotted is kept, since .* does not have its contents/,
    /taken is in the way/,
  ]) {
    assert.match(warnings, expected);
  }
});

test('with every original away nothing changes, and an M3U that the user has edited stays', async (box) => {
  declare(box, ['a', 'b'], { numbered: true, sidecars: 'cover.*' });
  box.write('m/cover.jpg', 'art');
  await box.alcove(['apply']);
  assert.deepEqual([listed(box), read(box, 'out/cover.jpg')], [['001 a', '002 b'], 'art']);
  fs.renameSync(box.path('m'), box.path('unplugged'));
  assert.deepEqual((await box.json(['apply'])).changes, []);
  fs.renameSync(box.path('unplugged'), box.path('m'));

  box.write('out/car.m3u', '#EXTM3U\nmine\n');
  list(box, 'b', 'a');
  assert.match((await box.alcove(['apply'])).stderr, /car\.m3u is not Alcove's/);
  assert.deepEqual([listed(box), shown(box)], [['mine'], ['001 b', '002 a', 'car.m3u', 'cover.jpg']]);
});

test('a query leaves out its own copies and follows its index; a rename copies nothing, and rm removes nothing', async (box) => {
  writeOld(box, 'home/m', { 'a.mp3': 'one' });
  box.declare('Database', 'home', { dirs: '~' });
  await box.alcove(['apply']);
  await box.alcove(['add', 'Playlist', 'car', '--set', 'copyTo=~/out', '--set', 'query=mp3$']);
  assert.deepEqual([listed(box, 'home/out'), box.mounts()], [['a.mp3'], []]);

  // One apply both scans the new folder and copies what that finds.
  box.write('more/b.mp3', 'two');
  box.declare('Database', 'home', { dirs: ['~', '../more'] });
  await box.alcove(['apply']);
  assert.deepEqual(listed(box, 'home/out'), ['a.mp3', 'b.mp3']);

  const inode = fs.statSync(box.path('home/out/a.mp3')).ino;
  await box.alcove(['rename', 'car', 'van']);
  assert.deepEqual(shown(box, 'home/out'), ['a.mp3', 'b.mp3', 'van.m3u']);
  assert.equal((await box.json(['status', 'van'])).resources[0].warnings, undefined);
  await box.alcove(['rm', 'van']);
  assert.equal(fs.statSync(box.path('home/out/a.mp3')).ino, inode);
});

test('a listed file that has moved is followed, though nothing else is due', async (box) => {
  declare(box, ['x/a.mp3', 'y/b.mp3'], { layout: 'lists' });
  box.declare('Database', 'music', { dirs: '../m' });
  await box.alcove(['apply']);
  fs.renameSync(box.path('m/y/b.mp3'), box.path('m/x/c.mp3'));
  await box.alcove(['update', 'music']);
  await box.alcove(['apply']);
  assert.match((await statusOf(box, 'car')).detail, /2 of 2 found, 1 moved.*2 copies/);
  const copies = listed(box).map((path) => read(box, `out/${path}`));
  assert.deepEqual(copies, ['x/a.mp3', 'y/b.mp3']);
  assert.equal(shown(box, 'out/car').length, 2);
});

test('a target that names no disk, leads out of it, or lies in the mount is refused', async (box) => {
  box.declare('Playlist', 'a', { copyTo: { path: '../up' } });
  box.declare('Playlist', 'b', { copyTo: '../b/copies', mount: '../b' });
  const messages = (await box.json(['validate'], { code: 'any' })).errors.map(({ message }) => message).join('\n');
  for (const expected of [/needs a uuid or a label/, /leads out of the disk/, /inside the playlist's own mount/]) {
    assert.match(messages, expected);
  }
});

test.run();
