import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { QUIET_MS } from '../../src/mister/play-filter.ts';
import { loadCore, putGames, VIEW } from '../support/board.js';
import { recentsOf } from '../support/facets.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const needsInotify = { skip: without.addon() };
const recents = (box) => recentsOf(box.paths, 'NES');
const played = (box, game) => box.until(() => recents(box)[0] === game);
/** As long as a person takes to reach for the gamepad. */
const pause = () => sleep(3 * QUIET_MS);

async function withGames(box, names, spec = {}) {
  const games = putGames(box, 'fat/games/NES', ...names);
  box.declare('MisterCore', 'nes', { core: 'NES', ...spec });
  loadCore(box, 'NES');
  await box.alcove(['apply']);
  await box.until(async () => (await box.alcove(['logs', 'nes'])).stdout.includes('watching for plays'));
  return games;
}

test(
  'plays are recorded inside the view and outside it, in sub-folders too, and boot.rom is none',
  async (box) => {
    const games = await withGames(box, ['A.nes', 'B.nes', 'Hacks/C é.nes', 'Hacks/D.nes', 'boot.rom']);
    await box.run('cat', [`${games}/boot.rom`, `${games}/A.nes`]);
    await played(box, 'A.nes');
    await box.run('cat', [`${games}/${VIEW}/A-Z/B/B.nes`]);
    await played(box, 'B.nes');
    await box.run('cat', [`${games}/Hacks/C é.nes`]);
    await played(box, 'C é.nes');
    assert.deepEqual(recents(box), ['C é.nes', 'B.nes', 'A.nes']);
  },
  needsInotify,
);

test(
  'copying the library out or in, and scanning it or the view, leaves the recents alone',
  async (box) => {
    const names = Array.from({ length: 40 }, (_, at) => `Game ${at}.nes`);
    const games = await withGames(box, ['A.nes', 'Z.nes', ...names]);
    await box.run('cp', [...names.map((name) => `${games}/${name}`), box.mkdir('backup')]);
    await box.run('cp', ['-r', box.path('backup'), `${games}/More`]);
    await box.run('find', [`${games}/${VIEW}/A-Z`, '-type', 'f', '-exec', 'md5sum', '{}', '+']);
    await pause();
    await box.run('cp', ['-r', `${games}/${VIEW}/A-Z/Z`, box.mkdir('one')]);
    await pause();
    await box.run('cat', [`${games}/A.nes`]);
    await played(box, 'A.nes');
    assert.deepEqual(recents(box), ['A.nes']);
  },
  needsInotify,
);

test(
  'a file that stays open is a play only if the MiSTer has it',
  async (box) => {
    const games = await withGames(box, ['Copied.chd', 'Played.chd']);
    const hold = (program, name) => box.start(program, ['-c', 'exec 3<"$0"; read -r _', `${games}/${name}`]);
    hold('sh', 'Copied.chd');
    await pause();
    fs.symlinkSync('/bin/sh', box.path('MiSTer'));
    hold(box.path('MiSTer'), 'Played.chd');
    await played(box, 'Played.chd');
    assert.deepEqual(recents(box), ['Played.chd']);
  },
  needsInotify,
);

test(
  'while another core runs, only an open inside the view is a play',
  async (box) => {
    const games = await withGames(box, ['A.nes', 'B.nes'], { when: 'always' });
    loadCore(box, 'SNES');
    await box.run('cat', [`${games}/A.nes`]);
    await pause();
    await box.run('cat', [`${games}/${VIEW}/A-Z/B/B.nes`]);
    await played(box, 'B.nes');
    assert.deepEqual(recents(box), ['B.nes']);
  },
  needsInotify,
);

test(
  'plays are recorded in a folder that is made later, and in one that is moved',
  async (box) => {
    const games = await withGames(box, ['Old/Deep/A.nes']);
    fs.renameSync(`${games}/Old`, `${games}/Moved`);
    putGames(box, 'fat/games/NES', 'New/B.nes');
    for (const [folder, name] of [
      ['Moved/Deep', 'A.nes'],
      ['New', 'B.nes'],
    ]) {
      await box.until(async () => {
        await pause();
        await box.run('cat', [`${games}/${folder}/${name}`]);
        await pause();
        return recents(box)[0] === name;
      });
    }
  },
  needsInotify,
);

test('without the addon, status says so, and plays inside the view are still recorded', async (box) => {
  const games = putGames(box, 'fat/games/NES', 'A.nes');
  box.declare('MisterCore', 'nes', { core: 'NES' });
  loadCore(box, 'NES');
  await box.alcove(['apply'], { env: { ALCOVE_PLAIN_FS: '1' } });
  await box.until(async () => /addon is not installed/.test(Object.values(await box.alcove(['status', 'nes'])).join()));
  await box.run('cat', [`${games}/${VIEW}/A-Z/A/A.nes`]);
  await played(box, 'A.nes');
});

test(
  'a cue sheet that the view reads for itself is no play, and one that is loaded with its track is one',
  async (box) => {
    const games = await withGames(box, ['A.nes', 'Disc (Track 1).bin']);
    box.write(`${games}/Disc.cue`, 'FILE "Disc (Track 1).bin" BINARY\n');
    await pause();
    await box.until(async () => (await box.list(`${games}/${VIEW}/A-Z/D`)).includes('Disc.cue'));
    await pause();
    assert.deepEqual(recents(box), []);
    await box.run('cat', [`${games}/Disc.cue`, `${games}/Disc (Track 1).bin`]);
    await played(box, 'Disc.cue');
    assert.deepEqual(recents(box), ['Disc.cue']);
  },
  needsInotify,
);

test.run();
