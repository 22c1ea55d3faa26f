import fs from 'node:fs';
import { walkCalls } from '../../../src/indexers/walk/native-calls.ts';
import { walkTree } from '../../../src/indexers/walk/walk-tree.ts';
import { entriesOf } from '../../support/catalogs.js';
import { without } from '../../support/needs.js';
import { sanitizedAddon } from '../../support/sanitizer.js';
import { assert, test } from '../../support/test.js';
import { extremeTree } from './extreme-tree.js';

/** More folders than several batches hold, and one with more names than a batch takes. */
function plantWide(box) {
  for (let n = 0; n < 400; n++) {
    const folder = `tree/wide/${n % 7}/${n % 31}/é${n}`;
    box.write(`${folder}/file`, 'x'.repeat(n));
    fs.symlinkSync(`to ${n}`, box.path(folder, 'link'));
  }
  const crowd = box.mkdir('tree/wide/3/crowd');
  for (let n = 0; n < 9000; n++) fs.linkSync(box.path('tree/wide/0/0/é0/file'), `${crowd}/${n}`);
}

test(
  'the addon gives the entries that node:fs gives, and AddressSanitizer finds no fault in its walk',
  async (box) => {
    await extremeTree(box);
    plantWide(box);
    box.declare('Catalog', 'disk', { source: box.path('tree') });
    const scan = async (env) => {
      fs.rmSync(box.paths.data, { recursive: true, force: true });
      await box.alcove(['apply'], { env });
      return entriesOf(box, 'disk');
    };
    const plain = await scan({ ALCOVE_PLAIN_FS: '1' });
    assert.ok(plain.length > 10_000);
    assert.deepEqual(await scan((await sanitizedAddon(box)).env), plain);
  },
  { skip: without.addon(), timeout: 180_000 },
);

test(
  'neither an ignored folder nor a mount point is read ahead',
  async (box) => {
    for (const name of ['a/kept/x', 'a/cache/deep/x', 'b/beside/x']) box.write(`tree/${name}`);
    await box.run('mount', ['-t', 'proc', 'none', box.mkdir('tree/b/proc')]);
    const { startReading } = walkCalls;
    const ordered = [];
    walkCalls.startReading = (paths, withStats) => {
      ordered.push(...String(paths).split('\0'));
      return startReading(paths, withStats);
    };
    box.finally(() => (walkCalls.startReading = startReading));
    for (const name of ['0', '1']) box.mkdir(`tree/${name}`);
    const paths = [];
    for await (const { entries } of walkTree(box.path('tree'), { ignore: ['cache/'] })) {
      paths.push(...entries.map(({ path }) => path));
    }
    assert.equal(paths.join(' '), ' 0 1 a a/kept a/kept/x b b/beside b/beside/x b/proc');
    assert.ok(ordered.includes(box.path('tree/a')));
    assert.deepEqual(
      ordered.filter((path) => /\/(cache|proc|b)($|\/cache|\/proc)/.test(path.slice(box.path('tree').length))),
      [],
    );
  },
  { skip: without.root() || without.addon() },
);

test.run();
