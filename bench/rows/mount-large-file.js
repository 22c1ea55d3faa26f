import { join } from 'node:path';
import { bindfsAt, quickerBindfs } from '../bindfs.js';
import { memoryOf } from '../memory.js';

const MEBIBYTES = 512;

const readAll = (side) => ['dd', `if=${side}/film`, 'of=/dev/null', 'bs=128K'];
const writeAll = (side) => ['dd', 'if=/dev/zero', `of=${side}/film`, 'bs=1M', `count=${MEBIBYTES}`, 'conv=notrunc'];
const small = (work, count) => (side) => ['./file-io', work, `${side}/film`, String(count)];

/** Mounts the film at a folder of its own, and returns its worker's process id. */
async function mountFilm(bench, at, passthrough) {
  bench.declare('Playlist', at, { files: '../source/film', mount: `../${at}` });
  await bench.alcove(['apply'], { env: { ALCOVE_PASSTHROUGH: passthrough } });
  await bench.run('cmp', [`${at}/film`, 'source/film']);
  return (await bench.json(['status', at])).resources[0].pid;
}

export default {
  peers: { bindfs: 'bindfs', cc: 'gcc' },
  async run(bench) {
    await bench.run('cc', ['-O2', '-o', 'file-io', join(import.meta.dirname, '../file-io.c')]);
    bench.mkdir('source');
    await bench.run('dd', ['if=/dev/urandom', 'of=source/film', 'bs=1M', `count=${MEBIBYTES}`, 'conv=fsync']);
    const workers = { served: await mountFilm(bench, 'served', 'off') };
    // Pages of Node itself are shared, here with the benchmark's process and with any other Node on the machine.
    bench.report({
      work: "an idle mount's worker, PSS",
      unit: 'bytes',
      ours: memoryOf(workers.served, 'Pss'),
      target: 25e6,
    });
    bench.report({
      work: 'the part of that which is its own',
      unit: 'bytes',
      ours: memoryOf(workers.served, 'RssAnon'),
    });
    // Only root is granted passthrough.
    if (process.getuid() === 0) workers.passed = await mountFilm(bench, 'passed', 'on');

    const opens = small('open', 20_000);
    const peer = await quickerBindfs(bench, 'source', (side) => bench.time(opens(side)));
    const servers = { ...workers, [peer]: bindfsAt.get(peer) };
    const compare = (work, target, command, ours, theirs, before) =>
      bench.compare({
        work: `${work}, passthrough ${ours === 'passed' ? 'on' : 'off'}`,
        against: theirs === 'source' ? 'the plain file' : 'bindfs',
        target,
        ours: command(ours),
        theirs: command(theirs),
        serverOf: (side) => servers[side === 'ours' ? ours : theirs],
        before: before && ((side) => before(side === 'ours' ? ours : theirs)),
      });
    // Only the mount's pages go. The original's stay, or this would measure the disk.
    const dropPages = (at) => bench.run('dd', [`if=${at}/film`, 'iflag=nocache', 'count=0']);
    const warm = (at) => bench.time(readAll(at));

    for (const at of Object.keys(workers)) await compare('open, read 4k, close', 2, opens, at, peer);
    await compare('second read of a large file', 1.1, readAll, 'served', peer, warm);
    const transfers = [
      ['first read of a large file', readAll, readAll],
      ['random 4k reads', small('read', 20_000), small('read', 200_000)],
      ['random 4k writes', small('write', 20_000), small('write', 100_000)],
      ['overwrite of a large file', writeAll, writeAll],
    ];
    for (const [work, command, longerCommand] of transfers) {
      await compare(work, 1.1, command, 'served', peer, dropPages);
      if (workers.passed) await compare(work, 1.25, longerCommand, 'passed', 'source');
    }

    for (const at of Object.keys(workers)) {
      await bench.run('dd', ['if=/dev/urandom', 'of=sample', 'bs=1M', 'count=8']);
      await bench.run('cp', ['sample', `${at}/film`]);
      await bench.run('cmp', ['sample', 'source/film']);
    }
  },
};
