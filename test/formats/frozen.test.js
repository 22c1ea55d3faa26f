// Each folder in fixtures/ was written by the Alcove of its day, and is never changed. Every later one must read it.
import fs from 'node:fs';
import { join } from 'node:path';
import { entriesOf } from '../support/catalogs.js';
import { assert, test } from '../support/test.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const BACKUP = [
  'box.tar',
  'box.tar/photos',
  'box.tar/photos/one.jpg',
  'link',
  'photos',
  'photos/one.jpg',
  'photos/two.cr2',
];

async function assertBackup(box) {
  assert.deepEqual(
    await box.lines(['find', '--in', 'backup']),
    BACKUP.map((path) => `backup:${path}`),
  );
  const [{ size, hash, mtime }] = JSON.parse((await box.alcove(['find', '^photos/one', '--format', 'json'])).stdout);
  assert.deepEqual([size, hash, mtime.slice(0, 19)], [3, 'f97c5d29941bfb1b2fdab0874906ab82', '1960-01-01T00:00:00']);
}

for (const version of ['format-1', 'format-2']) {
  test(`a data folder of ${version} opens whole`, async (box) => {
    fs.cpSync(join(FIXTURES, version, 'data'), box.path('data'), { recursive: true });
    const { resources } = await box.json(['status'], { code: 'any' });
    const names = resources.map(({ name }) => name).filter((name) => name !== 'marked');
    assert.deepEqual(names.sort(), ['backup', 'music', 'nes', 'raw']);

    assert.deepEqual(await box.lines(['find', '-c', 'flac$']), ['3000']);
    assert.deepEqual(await box.lines(['find', 'track-2999']), ['/srv/music/track-2999.flac']);
    assert.deepEqual(await box.lines(['find', 'mp3']), ['/srv/music/caf\udce9.mp3']);
    assert.deepEqual(await box.lines(['find', '-t', 'raw']), ['backup:photos/two.cr2']);
    await assertBackup(box);
    assert.match((await box.alcove(['ls'])).stdout, /backup.*(offsite.*The blue disk|The blue disk.*offsite)/);

    const records = (await box.lines(['db', 'get'])).map((line) =>
      line.replace(/^Data: | [a-p]{8}(?=[AB])/g, ' ').trim(),
    );
    assert.deepEqual(records, [
      'fav/NES --- A.nes',
      'has/NES/Genre/Action --- A.nes',
      'has/NES/Mood/Calm --- B.nes',
      'rec/NES --- B.nes',
      'rec/NES --- A.nes',
    ]);

    await box.alcove(['export', 'backup', '-o', 'again.jsonl']);
    assert.deepEqual(
      fs.readFileSync(box.path('again.jsonl')),
      fs.readFileSync(join(FIXTURES, version, 'backup.jsonl')),
    );
    assert.match(
      (await box.alcove(['diff', 'backup'], { code: 'any' })).stdout,
      /^- gone\.txt.*^\+ photos\/two\.cr2/ms,
    );
  });

  test(`an export of ${version} opens whole`, async (box) => {
    fs.copyFileSync(join(FIXTURES, version, 'backup.jsonl'), box.path('backup.jsonl'));
    box.declare('Catalog', 'backup', { export: '../backup.jsonl' });
    await box.alcove(['apply']);
    await assertBackup(box);
  });
}

async function assertMarks(box) {
  const entries = Object.fromEntries((await entriesOf(box, 'marked')).map((entry) => [entry.path, entry]));
  const { first, second, rotted, moved, dock } = entries;
  assert.ok(first.linkGroup > 0);
  assert.deepEqual([second.linkGroup, second.links], [first.linkGroup, 2]);
  assert.ok(rotted.rotted > Date.UTC(2024, 0));
  assert.equal(moved.unconfirmed, true);
  assert.equal(dock.unseen, 'nothing is mounted there now');
  assert.equal(entries['dock/away.txt'].size, 4);
  const exported = (await box.alcove(['export', 'marked'])).stdout;
  assert.equal(exported, fs.readFileSync(join(FIXTURES, 'format-2/marked.jsonl'), 'utf8'));
}

test('a data folder of format-2 keeps its marks', async (box) => {
  fs.cpSync(join(FIXTURES, 'format-2/data'), box.path('data'), { recursive: true });
  await assertMarks(box);
});

test('an export of format-2 keeps its marks', async (box) => {
  fs.copyFileSync(join(FIXTURES, 'format-2/marked.jsonl'), box.path('marked.jsonl'));
  box.declare('Catalog', 'marked', { export: '../marked.jsonl' });
  await box.alcove(['apply']);
  await assertMarks(box);
});

test.run();
