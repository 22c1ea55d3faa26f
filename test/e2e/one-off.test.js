import fs from 'node:fs';
import { declarePlaylist, untilListed } from '../support/machine.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

test('mount and unmount need no manifest, and apply leaves the mount alone', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  box.write('list.m3u', 'files/x\n');
  await box.alcove(['mount', 'playlist', 'list.m3u', 'once', '--read-only', '--set', 'numbered=true']);
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('once'), ['001 x']);
  assert.ok(box.mounts()[0].options.includes('ro'));
  assert.match((await box.alcove(['mount', 'playlist', 'files/x', 'once'], { code: 1 })).stderr, /already mounted/);
  assert.match((await box.alcove(['unmount', 'mnt/a'], { code: 1 })).stderr, /alcove down/);
  await box.alcove(['unmount', 'once']);
  assert.equal(fs.existsSync(box.path('once')), false);
  assert.match((await box.alcove(['unmount', 'once'], { code: 1 })).stderr, /nothing mounted/);
});

test('a catalog can be mounted once, by name', async (box) => {
  box.write('disk/x');
  await box.alcove(['add', 'catalog', 'drawer', 'disk']);
  await box.alcove(['mount', 'catalog', 'drawer', 'browse']);
  assert.deepEqual(await box.list('browse'), ['x']);
});

test('a one-off mount that fails or is unmounted from outside leaves nothing', async (box) => {
  await box.alcove(['mount', 'playlist', 'absent.m3u', 'once'], { code: 1 });
  assert.equal(fs.existsSync(box.path('once')), false);
  await box.alcove(['mount', 'playlist', box.write('x'), 'once']);
  await box.run('fusermount', ['-u', 'once']);
  await box.until(() => box.processes().length === 0);
  assert.deepEqual((await box.json(['status'])).resources, []);
});

test('open toggles for any file name, and later entries win', async (box) => {
  box.write('one/x', 'first');
  box.write('two/x', 'second');
  for (const stem of ['road trip', '-$(touch pwned), "a:b"\\\n%s', 'é'.repeat(123)]) {
    const list = box.write(`${stem}.playlist`, 'one/x\ntwo/x\n');
    await box.alcove(['open', list]);
    assert.equal((await box.run('cat', [box.path(`${stem} playlist/x`)])).stdout, 'second');
    await box.alcove(['open', list]);
    assert.deepEqual([box.mounts(), fs.existsSync(box.path(`${stem} playlist`))], [[], false]);
  }
});

test('open never touches a folder that is not empty, and with no terminal it notifies', async (box) => {
  box.write('<a>.playlist', box.write('x'));
  box.write('<a> playlist/precious');
  fs.chmodSync(box.write('bin/notify-send', `#!/bin/sh\nprintf '%s\\n' "$@" > '${box.path('told')}'\n`), 0o755);
  await box.alcove(['open', '<a>.playlist'], { code: 1, env: { PATH: `${box.path('bin')}:${box.env.PATH}` } });
  assert.match(
    fs.readFileSync(box.path('told'), 'utf8'),
    /can't open <a>.playlist\n.*&lt;a&gt; playlist is there already, and is not empty/,
  );
  assert.deepEqual(await box.list('<a> playlist'), ['precious']);
});

test(
  'after setup desktop, gio open mounts a playlist, and again takes it away',
  async (box) => {
    const list = box.write('my list.playlist', box.write('x'));
    const defaults = box.write(
      'home/.config/mimeapps.list',
      '[Default Applications]\ntext/x-playlistfs-playlist=old.desktop\ntext/plain=ed.desktop\n',
    );
    const before = fs.readFileSync(defaults, 'utf8');
    box.env.ALCOVE_HOME = box.path('a "data" $folder\\ 100%');
    for (let run = 0; run < 2; run++) await box.alcove(['setup', 'desktop']);
    const { stdout } = await box.run('desktop-file-validate', ['home/.local/share/applications/alcove-open.desktop']);
    assert.equal(stdout, '');
    await box.run('gio', ['open', list]);
    await untilListed(box, 'my list playlist', ['x']);
    assert.equal((await box.json(['status'])).resources.length, 1);
    await box.run('gio', ['open', list]);
    await box.until(() => !fs.existsSync(box.path('my list playlist')));
    for (let run = 0; run < 2; run++) await box.alcove(['setup', 'desktop', '--remove']);
    assert.equal(fs.readFileSync(defaults, 'utf8'), before);
    assert.doesNotMatch((await box.run('gio', ['info', '-a', 'standard::content-type', list])).stdout, /x-playlistfs/);
  },
  { skip: without.programs('gio', 'update-mime-database', 'desktop-file-validate') },
);

test(
  "setup desktop offers Alcove for players' lists and leaves the player their default, and both Intros show",
  async (box) => {
    const types = ['audio/x-mpegurl', 'application/vnd.apple.mpegurl', 'audio/x-scpls', 'application/xspf+xml'];
    const player = `[Desktop Entry]\nType=Application\nName=Player\nExec=true %f\nMimeType=${types.join(';')};\n`;
    box.write('system/applications/player.desktop', player);
    await box.run('update-desktop-database', ['system/applications']);
    box.env.XDG_DATA_DIRS = `${box.path('system')}:/usr/share`;
    const before = '[Default Applications]\naudio/x-scpls=player.desktop\n';
    const defaults = box.write('home/.config/mimeapps.list', before);
    for (let run = 0; run < 2; run++) await box.alcove(['setup', 'desktop']);
    const offer = box.path('home/.local/share/applications/alcove-folder.desktop');
    assert.equal((await box.run('desktop-file-validate', [offer])).stdout, '');
    for (const type of types) {
      assert.match((await box.run('gio', ['mime', type])).stdout, /^Default.*: player.desktop\n.*alcove-folder/s);
    }
    const list = box.write('mix.m3u', ['a/Intro.mp3', 'b/Intro.mp3'].map((path) => box.write(path)).join('\n'));
    await box.run('gio', ['launch', offer, list]);
    await untilListed(box, 'mix.m3u playlist', ['Intro (b).mp3', 'Intro.mp3']);
    await box.alcove(['setup', 'desktop', '--remove']);
    assert.deepEqual([fs.readFileSync(defaults, 'utf8'), fs.existsSync(offer)], [before, false]);
  },
  { skip: without.programs('gio', 'update-mime-database', 'desktop-file-validate') },
);

test.run();
