import fs from 'node:fs';
import { join } from 'node:path';
import { identitiesFile, readIdentities } from '../../src/store/entry-identities.ts';
import { dyingAt, hasDied } from '../support/kills.js';
import { statusOf } from '../support/machine.js';
import { countTrials } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const JOB = join(import.meta.dirname, '../../dist/jobs/remember-entries.cjs');

/** Runs `trial` with a death at each step in turn, until it gets through. Gives what `look` saw after each. */
async function atEveryStep(box, name, trial, look) {
  const seen = [];
  for (let step = 1; ; step++) {
    await trial(dyingAt(box, step));
    seen.push(look());
    if (hasDied(box)) continue;
    countTrials('Kills survived', step - 1, name);
    return seen;
  }
}

const litterIn = (folder) => fs.readdirSync(folder).filter((name) => name.startsWith('.alcove-'));

test('a kill at any step of recording entries leaves the old identities or the new', async (box) => {
  const file = identitiesFile(box.paths, 'mix');
  const record = (key, env) => {
    const input = JSON.stringify({ file, entries: [[key, box.write(`${key}.mp3`, 'x')]] });
    return box.run('sh', ['-c', 'exec "$0" "$1" 3>/dev/null', process.execPath, JOB], { input, env, code: 'any' });
  };
  await record(1);
  const seen = await atEveryStep(
    box,
    "a playlist's entries",
    (env) => record(2, env),
    () => readIdentities(file).count,
  );
  assert.deepEqual([...new Set(seen)], [1, 2]);
  assert.deepEqual(litterIn(box.path('data/playlists')), []);
});

test('a kill at any step of repair leaves the old list or the new, and damaged identities are begun again', async (box) => {
  box.write('music/a/1.mp3', 'one');
  const list = box.write('lists/mix.m3u', '../music/a/1.mp3\n');
  box.declare('Database', 'music', { dirs: '../music' });
  box.declare('Playlist', 'mix', { lists: '../lists/mix.m3u', mount: '../mix' });
  await box.alcove(['apply']);
  fs.renameSync(box.path('music/a'), box.path('music/b'));
  await box.alcove(['update']);
  const shownBeforeWriting = [];
  const repair = async (env) => {
    const result = await box.alcove(['repair', 'mix'], { env, code: 'any' });
    if (fs.readFileSync(list, 'utf8').includes('/a/')) shownBeforeWriting.push(result.stdout);
    return result;
  };
  const seen = await atEveryStep(box, 'the repair of a list', repair, () => fs.readFileSync(list, 'utf8'));
  assert.deepEqual([...new Set(seen)], ['../music/a/1.mp3\n', '../music/b/1.mp3\n']);
  assert.equal(shownBeforeWriting.at(-1), `${list}\n   1 - ../music/a/1.mp3\n   1 + ../music/b/1.mp3\n`);
  assert.deepEqual(litterIn(box.path('lists')), []);

  await box.alcove(['down']);
  fs.truncateSync(identitiesFile(box.paths, 'mix'), 30);
  await box.alcove(['apply']);
  const { detail, warnings } = await statusOf(box, 'mix');
  assert.deepEqual([detail, /is damaged/.test(warnings[0])], ['1 of 1 found', true]);
  await box.until(() => readIdentities(identitiesFile(box.paths, 'mix')).count === 1);
});

test('a kill at any step of an import from iTunes leaves each list absent or whole', async (box) => {
  const library = join(import.meta.dirname, '../formats/itunes/fixtures/Library.xml');
  // It is declared already, so that the steps are those of the lists.
  box.declare('Playlist', 'itunes', { lists: '../lists', layout: 'lists', mount: '../itunes' });
  const run = (env) => box.alcove(['import', 'itunes', library, '--force', '-o', 'lists'], { env, code: 'any' });
  await run();
  const whole = fs.readFileSync(box.path('lists/Party.m3u8'), 'utf8');
  const trial = (env) => {
    box.write('lists/Party.m3u8', 'old');
    return run(env);
  };
  const seen = await atEveryStep(box, 'an import from iTunes', trial, () =>
    fs.readFileSync(box.path('lists/Party.m3u8'), 'utf8'),
  );
  assert.deepEqual([[...new Set(seen)], litterIn(box.path('lists'))], [['old', whole], []]);
});

test.run();
