// A declared Server: its life as a worker, and the requests that it must survive.
import { once } from 'node:events';
import fs from 'node:fs';
import { serverSocketFile } from '../../src/server/socket/address.ts';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { askServer, callServer, LOCATE, ONLY_SERVER, openSocket, serverPid } from '../support/server.js';
import { assert, test } from '../support/test.js';

const skip = without.addon();

async function served(box, spec = {}) {
  const file = box.write('tree/first.txt');
  box.declare('Database', 'tree', { dirs: [box.path('tree')] });
  box.declare('Server', 'server', spec);
  await box.alcove(['apply']);
  return `${file}\n`;
}

const answers = (box, args, expected) => box.until(async () => (await askServer(box, args)).stdout === expected);

test(
  'apply starts it, it sees new scans and live changes, watch heals it, and down stops it',
  async (box) => {
    const first = await served(box);
    const socket = serverSocketFile(box.paths);
    assert.equal(fs.statSync(socket).mode & 0o777, 0o600);
    assert.equal((await askServer(box, ['first'])).stdout, first);

    const second = box.write('tree/second.txt');
    await box.alcove(['update']);
    assert.equal((await askServer(box, ['second'])).stdout, `${second}\n`);

    box.declare('Database', 'tree', { dirs: [box.path('tree')], refresh: 'live' });
    await box.alcove(['apply']);
    await askServer(box, ['second']);
    fs.renameSync(second, box.path('tree/third.txt'));
    await answers(box, ['*.txt'], `${first}${box.path('tree/third.txt')}\n`);

    fs.rmSync(socket);
    await answers(box, ['first'], first);

    const pid = await serverPid(box);
    const watch = box.start(process.execPath, [ALCOVE, 'watch']);
    process.kill(pid, 'SIGKILL');
    assert.equal((await box.run(LOCATE, ['first'])).stdout, first);
    await answers(box, ['first'], first);
    watch.kill();
    await watch.done;

    await box.alcove(['down']);
    assert.equal(fs.existsSync(socket), false);
    await box.until(() => box.processes().length === 0);
  },
  { skip },
);

test(
  'the socket runs operations, and refuses bad requests and the writes of a read-only server',
  async (box) => {
    const first = await served(box, { readOnly: true, memory: 0 });
    const itemsOf = async (request) => (await callServer(box, request)).flatMap(({ items = [] }) => items);
    const found = JSON.parse((await box.alcove(['find', 'first', '--format', 'json'])).stdout);
    assert.deepEqual(await itemsOf({ operation: 'find', args: ['first'] }), found);
    assert.deepEqual(await itemsOf({ operation: 'find', args: ['first'], size: ['+1M'] }), []);
    const states = (await itemsOf({ operation: 'status' })).flatMap(({ state }) => state ?? []);
    assert.deepEqual(states, ['ready', 'ready']);

    for (const [request, code] of [
      [{ operation: 'update' }, 'refused'],
      [{ operation: 'fnd' }, 'not-found'],
      [{ operation: 'find', args: 'first' }, 'usage'],
      [{ operation: 'find', args: ['('] }, 'bad-input'],
      ['null', 'usage'],
      ['GET / HTTP/1.1', 'usage'],
    ]) {
      assert.equal((await callServer(box, request)).at(-1).problem.code, code, JSON.stringify(request));
    }
    const tooLong = openSocket(box);
    tooLong.write('x'.repeat(2 ** 20 + 1));
    assert.match(String(await once(tooLong, 'data')), /"code":"limit"/);
    assert.equal((await askServer(box, ['first'])).stdout, first);
  },
  { skip },
);

test(
  'a runaway regex, and clients that vanish, say nothing or never read, cost the others nothing',
  async (box) => {
    // A megabyte of paths, which is more than a socket holds.
    const deep = `tree/${Array.from({ length: 5 }, () => 'a'.repeat(200)).join('/')}`;
    for (let file = 0; file < 1000; file++) box.write(`${deep}/${file}`);
    const first = await served(box);
    const pid = await serverPid(box);

    const runaway = box.start(LOCATE, ['--regex', '(a+)+[^/a]{9}$'], { env: ONLY_SERVER });
    for (let count = 0; count < 140; count++) await once(openSocket(box), 'connect');
    const everything = `locate1 pipe ${Buffer.from('aaa').toString('hex')}\n`;
    const readers = Array.from({ length: 12 }, () => openSocket(box));
    for (const reader of readers) reader.write(everything);
    for (let count = 0; count < 10; count++) {
      const vanishing = openSocket(box);
      vanishing.write(everything, () => vanishing.destroy());
    }
    assert.equal((await askServer(box, ['--regex', 'fi+rst'])).stdout, first);
    assert.equal(runaway.exitCode, null);
    assert.equal(
      (await box.run('sh', ['-c', '"$0" aaa | head -1 | wc -l', LOCATE], { env: ONLY_SERVER })).stdout,
      '1\n',
    );

    const { code, stderr } = await runaway.done;
    assert.equal(code, 1);
    assert.match(stderr, /takes too long/);

    // By now the readers have paused for seconds. Eight keep their place, and get all of their answer.
    const exitFrame = Buffer.from('x\0\0\0\x01\0');
    const wholeAnswers = await Promise.all(
      readers.map(async (reader) =>
        Buffer.concat(await reader.toArray())
          .subarray(-6)
          .equals(exitFrame),
      ),
    );
    assert.equal(wholeAnswers.filter(Boolean).length, 8);
    assert.equal(await serverPid(box), pid);
  },
  { skip },
);

test(
  'a dead share holds up only the search that looks at it, and a stopped server is passed over',
  async (box) => {
    box.write('behind/shared.txt');
    const share = box.start('bindfs', [
      '-f',
      '-o',
      'attr_timeout=0,entry_timeout=0',
      box.path('behind'),
      box.mkdir('share'),
    ]);
    await box.until(() => box.mounts().length === 1);
    box.declare('Database', 'share', { dirs: [box.path('share')] });
    const first = await served(box);
    const pid = await serverPid(box);
    const shared = `${box.path('share/shared.txt')}\n`;
    assert.equal((await askServer(box, ['-e', 'shared'])).stdout, shared);

    share.kill('SIGSTOP');
    box.finally(() => share.kill('SIGCONT'));
    const stuck = box.start(LOCATE, ['-e', 'shared'], { env: ONLY_SERVER });
    const waitsOnShare = (other) => /fuse|request_wait/.test(fs.readFileSync(`/proc/${other}/wchan`, 'utf8'));
    const runner = await box.until(() => box.processes().find((other) => other !== share.pid && waitsOnShare(other)));
    assert.notEqual(runner, pid);
    assert.equal((await askServer(box, ['shared'])).stdout, shared);
    assert.equal((await askServer(box, ['-e', 'first'])).stdout, first);
    stuck.kill();
    await box.until(() => !box.processes().includes(runner));

    process.kill(pid, 'SIGSTOP');
    assert.equal((await box.run(LOCATE, ['first'])).stdout, first);
  },
  { skip: skip || without.programs('bindfs') },
);

test(
  'the socket is found through any path to the data folder, and a second server takes over from the first',
  async (box) => {
    const environment = { ALCOVE_HOME: '', XDG_DATA_HOME: box.path('däta'), ALCOVE_RUNTIME: box.path('r'.repeat(100)) };
    Object.assign(box.env, environment);
    const first = await served(box);
    fs.symlinkSync(box.path('däta/alcove'), box.path('home/link'));
    for (const ALCOVE_HOME of ['', '~/link', 'home/link/']) {
      assert.equal((await askServer(box, ['first'], { env: { ...ONLY_SERVER, ALCOVE_HOME } })).stdout, first);
    }

    box.declare('Server', 'second', {});
    await box.alcove(['apply']);
    assert.match((await box.alcove(['status', 'second'])).stdout, /another server has the private socket/);
    await box.alcove(['down', 'Server/server']);
    await answers(box, ['first'], first);

    box.declare('Server', 'second', { listen: '7878' });
    assert.match((await box.alcove(['validate'], { code: 'any' })).stderr, /"7878" is not HOST:PORT/);
  },
  { skip },
);

test.run();
