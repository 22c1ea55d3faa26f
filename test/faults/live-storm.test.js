import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../../src/base/processes.ts';
import { becomes, indexOf, liveDatabase, overflowQueue, stormIn } from '../support/live.js';
import { statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { countTrials, IS_SOAK, SEED } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const ROUNDS = IS_SOAK ? 8 : 1;

/** With this many entries, root's worker uses fanotify. */
const LARGE = 50_000;

async function storm(box, seed, env) {
  const tree = await liveDatabase(box, {}, { env });
  const change = stormIn(tree, box.mkdir('outside'), SEED + seed);
  const blow = async (changes) => {
    for (let done = 0; done < changes; done++) {
      change();
      if (done % 40 === 0) await sleep(10);
    }
  };
  const check = async () => assert.equal((await becomes(box)).length, (await statusOf(box, 'live')).entries);

  for (let round = 0; round < ROUNDS; round++) {
    const { pid } = await statusOf(box, 'live');
    await blow(1500);
    await check();

    process.kill(pid, 'SIGSTOP');
    await blow(300);
    process.kill(pid, 'SIGCONT');
    await blow(300);
    await becomes(box);

    process.kill(pid, 'SIGSTOP');
    overflowQueue(tree);
    await blow(300);
    process.kill(pid, 'SIGCONT');
    await becomes(box);

    await blow(200 + round * 13);
    process.kill(pid, 'SIGKILL');
    await box.until(() => !isRunning(pid));
    // As if the kill had cut a write short.
    const { folder, scans } = indexOf(box);
    fs.appendFileSync(`${folder}/${scans[0].id}.changes`, '0123abcd {"format":1,"fol');
    await blow(300);
    await Promise.all([box.alcove(['apply'], { env }), blow(600)]);
    await becomes(box);

    await Promise.all([box.alcove(['update', 'live'], { env }), blow(800)]);
    await check();
  }
  assert.match((await box.alcove(['logs', 'live'])).stdout, /faster than they could be read/);
  countTrials('Storms of changes under a live database', ROUNDS, `seed ${SEED + seed}`);
}

const timeout = 120_000 * ROUNDS;

test('a storm of changes ends equal to find, with the worker stopped, overflowed and killed', (box) => storm(box, 0), {
  timeout,
});

test('the same without the addon', (box) => storm(box, 1, { ALCOVE_PLAIN_FS: '1' }), { timeout });

test(
  'the same in a large tree, for which root takes no watch',
  async (box) => {
    const first = box.write('tree/large/0');
    for (let at = 1; at < LARGE; at++) fs.linkSync(first, box.path(`tree/large/${at}`));
    await storm(box, 2);
    const { pid } = await statusOf(box, 'live');
    const queues = fs
      .readdirSync(`/proc/${pid}/fdinfo`)
      .map((fd) => fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8'));
    const isMarked = /^fanotify sdev/m.test(queues.join(''));
    if (!isMarked) console.log('skipped: fanotify (this kernel or file system refuses it)');
    assert.equal(/^inotify wd/m.test(queues.join('')), !isMarked);
  },
  { timeout, skip: without.root() || without.addon() },
);

test.run();
