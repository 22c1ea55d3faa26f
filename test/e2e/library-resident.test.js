import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { openAlcove } from 'alcove';
import { storeIndex } from '../support/indexes.js';
import { IS_SOAK } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const LIBRARY = import.meta.resolve('alcove');
const RUNAWAY = '(a+)+$';
const MANY = 60_000;

const storeTrap = (box) => storeIndex(box, 'Database', 'trap', [{ path: '/', type: 'dir' }, `/${'a'.repeat(80)}!`]);

function storeMany(box) {
  const files = Array.from({ length: MANY }, (_, at) => `file-${at}`);
  return storeIndex(box, 'Catalog', 'many', [{ path: '', type: 'dir' }, ...files]);
}

/** The ids of this process's runners. */
function runners() {
  const children = fs.readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').split(' ').filter(Boolean);
  return children.filter((pid) => textOf(`/proc/${pid}/cmdline`).includes('library/runner')).map(Number);
}

function textOf(file) {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

const isRunning = (pid) => /\) R /.test(textOf(`/proc/${pid}/stat`));

function startHost(box, body) {
  const head = `import { openAlcove } from '${LIBRARY}';\nconst alcove = openAlcove();\n`;
  return box.start(process.execPath, [box.write('host.mjs', head + body)]);
}

test('quick calls are answered while runaway searches go on, and an abort ends those', async (box) => {
  await storeTrap(box);
  const alcove = openAlcove(box.env);
  const controller = new AbortController();
  let ended = 0;
  const slow = [1, 2].map(async () => {
    const search = alcove
      .find([RUNAWAY], { signal: controller.signal })
      .next()
      .finally(() => ended++);
    await assert.rejects(search, { code: 'cancelled', name: 'AbortError', cause: 'enough' });
  });
  assert.equal((await alcove.ls())[0].name, 'trap');
  assert.equal(ended, 0);
  controller.abort('enough');
  await Promise.all(slow);
  await box.until(() => !runners().some(isRunning), 4000);
  assert.equal((await alcove.ls()).length, 1);
});

test('a signal that is already aborted changes nothing', async (box) => {
  box.declare('Database', 'music', { dirs: box.mkdir('music') });
  const alcove = openAlcove(box.env);
  const options = { file: box.path('manifests'), signal: AbortSignal.abort() };
  await assert.rejects(alcove.apply(options), { code: 'cancelled' });
  assert.deepEqual(await alcove.status(), []);
});

test('an apply that is aborted leaves no lock, and the next one finishes the work', async (box) => {
  for (let at = 0; at < 2000; at++) box.write(`disk/${at}`, 'x');
  box.declare('Catalog', 'disk', { source: box.path('disk'), hash: 'sha256' });
  const alcove = openAlcove(box.env);
  const file = box.path('manifests');
  const controller = new AbortController();
  const onEvent = ({ type }) => type === 'progress' && controller.abort();
  await assert.rejects(alcove.apply({ file, signal: controller.signal, onEvent }), { code: 'cancelled' });
  assert.deepEqual((await alcove.apply({ file })).errors, []);
  assert.equal((await alcove.ls(['disk'])).length, 2000);
});

test('a long result arrives whole, and waits for a reader that pauses', async (box) => {
  await storeMany(box);
  const alcove = openAlcove(box.env);
  const written = () =>
    runners().reduce((sum, pid) => sum + Number(/wchar: (\d+)/.exec(textOf(`/proc/${pid}/io`))[1]), 0);
  const before = written();
  const matches = alcove.find([]);
  const paths = new Set([(await matches.next()).value.path]);
  await box.until(async () => {
    const earlier = written();
    await sleep(300);
    return written() === earlier;
  });
  const whilePaused = written() - before;
  for await (const { path } of matches) paths.add(path);
  assert.equal(paths.size, MANY);
  assert.ok(whilePaused < (written() - before) / 2, `${whilePaused} bytes were sent ahead`);
  assert.equal((await alcove.ls(['many'])).length, MANY);
});

test(
  'searches that are left early, and a burst of calls, give their runners back',
  async (box) => {
    await storeMany(box);
    const alcove = openAlcove(box.env);
    // The soak's rounds outnumber the runners that a pool may have.
    const rounds = IS_SOAK ? 70 : 10;
    for (let round = 0; round < rounds; round++) {
      const matches = alcove.find([]);
      await matches.next();
      await matches.return();
    }
    await box.until(() => runners().length < 10);
    const lists = await Promise.all(Array.from({ length: 100 }, () => alcove.ls()));
    assert.deepEqual(new Set(lists.map(([{ name }]) => name)), new Set(['many']));
    assert.ok(runners().length < 32, `${runners().length} runners`);
  },
  { timeout: 180_000 },
);

test('a runner that dies fails its own call, and no later one', async (box) => {
  await storeMany(box);
  const alcove = openAlcove(box.env);
  const matches = alcove.find([]);
  await matches.next();
  const killed = runners();
  for (const pid of killed) process.kill(pid, 'SIGKILL');
  await assert.rejects(
    async () => {
      while (!(await matches.next()).done);
    },
    { code: 'crashed' },
  );
  // The spare runner was killed too. The pool drops it a few turns of the event loop after it has been reaped.
  await box.until(() => killed.every((pid) => !fs.existsSync(`/proc/${pid}`)));
  await sleep(100);
  assert.equal((await alcove.ls()).length, 1);
});

test('a runner that cannot start is an error', async (box) => {
  const host = startHost(
    box,
    `process.env.ALCOVE_NODE = '/no/node'; await alcove.ls().catch((e) => console.log(e.code));`,
  );
  assert.equal((await host.done).stdout, 'crashed\n');
});

test('runners neither keep their host alive nor outlive it', async (box) => {
  await storeMany(box);
  await storeTrap(box);
  for (const [body, signal] of [
    [`await alcove.ls(); await alcove.find([]).next();`, null],
    [`await alcove.ls(); alcove.find(['${RUNAWAY}']).next(); setTimeout(() => process.exit(), 300);`, null],
    [`await alcove.ls(); await alcove.find([]).next(); process.kill(process.pid, 'SIGKILL');`, 'SIGKILL'],
  ]) {
    const ended = await startHost(box, body).done;
    assert.deepEqual([ended.signal, ended.stderr], [signal, '']);
    await box.until(() => box.processes().length === 0, 4000);
  }
});

test.run();
