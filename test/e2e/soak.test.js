import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { startWatch, untilListed } from '../support/machine.js';
import { countTrials, IS_SOAK, SEED } from '../support/soak.js';
import { assert, test } from '../support/test.js';

const STEPS = IS_SOAK ? 1000 : 60;

const step = fc.record({
  action: fc.constantFrom(
    'declare',
    'declare',
    'list',
    'list',
    'delete',
    'kill',
    'kill',
    'unmount',
    'break',
    'restart',
    'apply',
  ),
  name: fc.constantFrom('a', 'b', 'c'),
  files: fc.subarray(['x', 'y', 'z']),
  place: fc.constantFrom(1, 2),
  pause: fc.nat(200),
});

test(
  'random edits, kills and unmounts end in the declared state, with nothing left over',
  async (box) => {
    const [points, lists] = [new Map(), new Map()];
    const writeList = (name, files) => {
      lists.set(name, files);
      box.write(`manifests/${name}.playlist`, files.map((file) => box.write(`files/${file}`)).join('\n'));
    };
    box.declare('FileType', 'always', { extensions: 'x' });
    let watch = startWatch(box);
    const isWorker = (pid) => fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('/mounts/');
    const actions = {
      declare({ name, files, place }) {
        writeList(name, files);
        points.set(name, `mnt/${name}${place}`);
        box.declare('Playlist', name, { lists: `${name}.playlist`, mount: box.path(points.get(name)) });
      },
      list: ({ name, files }) => writeList(name, files),
      delete({ name }) {
        points.delete(name);
        fs.rmSync(box.path(`manifests/${name}.yaml`), { force: true });
      },
      kill({ pause }) {
        try {
          const workers = box.processes().filter(isWorker);
          if (workers.length > 0) process.kill(workers[pause % workers.length], 'SIGKILL');
        } catch {
          // One ended by itself first.
        }
      },
      unmount: ({ name, place }) => box.run('fusermount', ['-uz', `mnt/${name}${place}`], { code: 'any' }),
      async break({ pause }) {
        box.write('manifests/broken.yaml', 'kind: [');
        await sleep(pause);
        fs.rmSync(box.path('manifests/broken.yaml'));
      },
      async restart({ place }) {
        watch.kill(place === 1 ? 'SIGKILL' : 'SIGTERM');
        await watch.done;
        watch = startWatch(box);
      },
      apply: () => box.alcove(['apply'], { code: 'any' }),
    };

    for (const [at, next] of fc.sample(step, { seed: SEED, numRuns: STEPS }).entries()) {
      await actions[next.action](next);
      await sleep(next.pause);
      if (at % 20 !== 19) continue;
      const wanted = [...points.values()].map((point) => box.path(point)).sort();
      for (const [name, point] of points) await untilListed(box, point, lists.get(name));
      await box.until(() => {
        assert.deepEqual(
          box
            .mounts()
            .map(({ path }) => path)
            .sort(),
          wanted,
          watch.log(),
        );
        assert.equal(box.processes().length, points.size + 1, watch.log());
        return true;
      });
    }
    await watch.stop();
    await box.alcove(['down']);
    await box.until(() => box.processes().length === 0);
    assert.deepEqual([box.mounts(), fs.existsSync(box.path('mnt'))], [[], false]);
    countTrials('Random events under watch', STEPS, 'edits, kills and unmounts');
  },
  { timeout: 60_000 + STEPS * 2000 },
);

test.run();
