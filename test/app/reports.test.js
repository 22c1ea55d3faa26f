import fs from 'node:fs';
import { du } from '../../src/app/browse/du.ts';
import { ls } from '../../src/app/browse/ls.ts';
import { coverage } from '../../src/app/compare/coverage.ts';
import { diff } from '../../src/app/compare/diff.ts';
import { dupes } from '../../src/app/compare/dupes.ts';
import { verify } from '../../src/app/compare/verify.ts';
import { where } from '../../src/app/compare/where.ts';
import { commitScan, indexFolder } from '../../src/store/indexes.ts';
import { createSnapshot } from '../../src/store/snapshot/writer.ts';
import { collect } from '../support/collect.js';
import { contextOf } from '../support/context.js';
import { fileEntry, storeCatalog } from '../support/stored-catalog.js';
import { assert, test } from '../support/test.js';

async function start(box, operation, input, signal) {
  return operation.publish(await operation.run(input, contextOf(box, { signal })));
}

const itemsOf = async ({ batches }) => (await collect(batches)).flat();

/** The snapshots and scratch files that this process has open. */
function openFiles(box) {
  const links = fs.readdirSync('/proc/self/fd').map((fd) => `/proc/self/fd/${fd}`);
  const files = links.filter((link) => fs.existsSync(link)).map((link) => fs.readlinkSync(link));
  return files.filter((file) => file.startsWith(box.paths.data));
}

test('a report that is aborted, abandoned or never read leaves nothing open', async (box) => {
  // Enough files in one folder for a sort to need its scratch file.
  const numbers = [...Array(21_000).keys()];
  await storeCatalog(
    box,
    'flat',
    numbers.map((number) => fileEntry(`many/${number}`, 'x')),
  );
  await storeCatalog(
    box,
    'twins',
    numbers.map((number) => fileEntry(`${number >> 1}/f${number % 2}`, 'x')),
  );
  box.write('other/f0', 'x');
  const reports = [
    [ls, { args: ['flat'], recursive: true, size: true }],
    [du, { args: ['flat'], recursive: true, size: true, files: true }],
    [diff, { args: ['flat', 'twins'] }],
    [dupes, { args: ['twins'] }],
    [where, { args: ['other/f0'] }],
    [coverage, { args: ['flat'] }],
    [verify, { args: ['flat'], source: 'other' }],
  ];
  for (const [operation, input] of reports) {
    await start(box, operation, input);
    assert.deepEqual(openFiles(box), [], `${operation.name}, never read`);

    const abandoned = (await start(box, operation, input)).batches[Symbol.asyncIterator]();
    await abandoned.next();
    assert.notDeepEqual(openFiles(box), [], `${operation.name}, being read`);
    await abandoned.return();
    assert.deepEqual(openFiles(box), [], `${operation.name}, abandoned`);

    const controller = new AbortController();
    const { batches } = await start(box, operation, input, controller.signal);
    await batches.next();
    controller.abort();
    await assert.rejects(itemsOf({ batches }), { name: 'AbortError' }, operation.name);
    assert.deepEqual(openFiles(box), [], `${operation.name}, aborted`);
  }
});

test('every level of a deep tree has the right totals', async (box) => {
  const depth = 700;
  const files = Array.from({ length: depth }, (_, level) => fileEntry(`${'d/'.repeat(level)}f`, 'xx'));
  await storeCatalog(box, 'deep', files);
  const usage = await itemsOf(await start(box, du, { args: ['deep'], recursive: true }));
  assert.deepEqual(
    usage.map(({ files, size }) => [files, size]),
    files.map((_, level) => [level + 1, 2 * (level + 1)]),
  );
});

test('a folder that a database does not list is shown if something below it is listed', async (box) => {
  const ref = { kind: 'Database', name: 'names' };
  const folder = indexFolder(box.paths, ref);
  fs.mkdirSync(folder, { recursive: true });
  const writer = await createSnapshot(`${folder}/new.tmp`, { metadata: false });
  await writer.add([
    { path: '/top/listed', type: 'dir' },
    { path: '/top/listed/unlisted/file', type: 'file' },
  ]);
  const totals = await writer.finish({ roots: ['/'] });
  const scan = { id: '0123456789abcdef', at: 0, rulesHash: '', warnings: [], entries: totals.entries };
  commitScan({ ...ref, description: '', tags: [], scans: [], folder }, `${folder}/new.tmp`, scan);
  const entries = await itemsOf(await start(box, ls, { args: ['names'], recursive: true }));
  assert.deepEqual(
    entries.map(({ path }) => path),
    ['/top', '/top/listed', '/top/listed/unlisted', '/top/listed/unlisted/file'],
  );
});

test.run();
