import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { hashesIn, makeEmptyDisk, withoutExfat } from '../support/copies.js';
import { mountTmpfs, rot, withoutDisks, writeOld } from '../support/disks.js';
import { dyingAt, stepsTaken } from '../support/kills.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const policyOf = async (box, name = 'photos') => (await box.json(['status', name])).resources[0];

test(
  'a policy is met by plugging disks in as asked, and a destroyed disk comes back whole',
  async (box) => {
    const disks = {
      laptop: await makeEmptyDisk(box, 'laptop', 'ext4', 16),
      blue: await makeEmptyDisk(box, 'blue', 'ext4', 16),
      red: await makeEmptyDisk(box, 'red', 'exfat', 6),
      green: await makeEmptyDisk(box, 'green', 'ext4', 6),
    };
    for (const [name, disk] of Object.entries(disks)) {
      const tags = name === 'laptop' ? [] : ['backup'];
      box.declare('Catalog', name, { source: { label: disk.label }, hash: 'sha256', tags, location: `${name} box` });
      await disk.plug();
    }
    // Neither small disk has room for both years.
    const large = { '2019/a.raw': randomBytes(3_000_000), '2020/a.raw': randomBytes(3_000_000) };
    const odd = {
      '2019/A.jpg': 'upper',
      '2019/a.jpg': 'lower',
      '2020/a: b?': 'x',
      '2020/caf\udce9': 'y',
      '2020/empty': '',
    };
    for (const [path, contents] of Object.entries({ ...large, ...odd })) box.write(`laptop/${path}`, contents);
    box.mkdir('laptop/nothing here');
    fs.symlinkSync('2019', box.path('laptop/link'));
    fs.chmodSync(box.path('laptop/2019/A.jpg'), 0o664);
    fs.chmodSync(box.path('laptop/2020'), 0o700);
    const describe = async (folder) => {
      const { stdout } = await box.run('find', [folder, '-mindepth', '1', '-printf', '%P %y %m %T@ %l\\n']);
      return { hashes: hashesIn(box.path(folder)), entries: stdout.split('\n').sort() };
    };
    const original = await describe('laptop');
    box.declare('CopyPolicy', 'photos', { files: 'laptop', copies: 3, verifiedWithin: '1y', fill: 'tag:backup' });
    await box.alcove(['apply']);
    for (const name of ['blue', 'red', 'green']) await disks[name].unplug();

    const asked = [];
    const status = await policyOf(box);
    let { policy } = status;
    assert.match(
      status.detail,
      /^7 files \(5\.7M\) have 1 of 3 copies; connect blue \(blue box, [\d.]+M free\); connect/,
    );
    while (!policy.met) {
      const { name } = policy.next[0];
      assert.ok(!asked.includes(name));
      asked.push(name);
      await disks[name].plug('media');
      [policy] = (await box.json(['backup'])).policies;
      await disks[name].unplug();
    }
    assert.deepEqual(asked.sort(), ['blue', 'green', 'red']);
    await box.alcove(['status', '--exit-code']);

    for (const name of ['laptop', 'blue']) {
      if (name === 'laptop') await disks[name].unplug();
      fs.writeFileSync(disks[name].image, '');
    }
    const restore = (code) => box.json(['restore', 'laptop', '-o', 'out', '--without', 'blue'], { code });
    const [first, second] = (await restore(1)).next.map(({ name }) => name);
    await disks[first].plug('media');
    assert.deepEqual(
      (await restore(1)).next.map(({ name }) => name),
      [second],
    );
    await disks[first].unplug();
    await disks[second].plug('media');
    assert.equal((await restore(0)).complete, true);
    assert.deepEqual(await describe('out'), original);
    await disks[second].unplug();

    // What backup recorded is what a scan finds.
    await disks.red.plug('media');
    assert.match((await box.alcove(['update', 'red'])).stdout, /nothing added, changed or removed/);
  },
  { skip: withoutExfat(), timeout: 240_000 },
);

test(
  'rot is not spread but recorded, and repair mends it and keeps the damaged file',
  async (box) => {
    for (const name of ['laptop', 'blue', 'red']) {
      await mountTmpfs(box, name);
      box.declare('Catalog', name, { source: `../${name}`, hash: 'sha256' });
    }
    writeOld(box, 'laptop', { a: 'first', b: 'second', c: 'third' });
    const sound = hashesIn(box.path('laptop'));
    box.declare('CopyPolicy', 'photos', { files: 'laptop', fill: 'blue', auto: true });
    await box.alcove(['apply']);
    assert.deepEqual(hashesIn(box.path('blue/laptop')), sound);

    await rot(box, 'laptop/a');
    await rot(box, 'laptop/b');
    await rot(box, 'blue/laptop/b');
    const damaged = hashesIn(box.path('laptop')).a;
    box.declare('CopyPolicy', 'photos', { files: 'laptop', copies: 3, fill: ['blue', 'red'] });
    await box.alcove(['apply']);
    const { disks } = await box.json(['backup'], { code: 1 });
    assert.deepEqual(disks[0].failures, [{ index: 'laptop', path: 'b', cause: 'it has rotted' }]);
    assert.deepEqual(hashesIn(box.path('red/laptop')), { a: sound.a, c: sound.c });

    const { copied, failures, renamed } = await box.json(['repair', 'laptop'], { code: 1 });
    assert.deepEqual([copied.files, failures[0].cause], [1, 'no sound copy is known']);
    const now = hashesIn(box.path('laptop'));
    assert.deepEqual([now.a, now[renamed[0].as], fs.statSync(box.path('laptop/a')).mtimeMs], [sound.a, damaged, 1e12]);
    await box.alcove(['update', 'laptop']);
    const { resources } = await box.json(['status', '--exit-code'], { code: 1 });
    const summary = resources.map(({ name, rotted, policy }) => [name, rotted ?? policy?.short.files]);
    assert.deepEqual(Object.fromEntries(summary), { blue: 1, laptop: 1, red: undefined, photos: 1 });
  },
  { skip: withoutDisks(), timeout: 120_000 },
);

test(
  'an empty folder says how to begin, and one apply leaves the new copies in the export',
  async (box) => {
    await mountTmpfs(box, 'nas');
    box.mkdir('nas/backup');
    writeOld(box, 'laptop', { a: 'first' });
    box.declare('Catalog', 'laptop', { source: '../laptop', hash: 'sha256' });
    box.declare('Catalog', 'nas', { source: '../nas/backup', hash: 'sha256', export: '../nas.jsonl' });
    box.declare('CopyPolicy', 'photos', { files: 'laptop', fill: 'nas', auto: true });
    assert.match((await box.alcove(['apply'])).stdout, /alcove update nas --force/);
    box.write('nas/backup/note', 'no longer empty');
    await box.alcove(['apply']);
    assert.match(fs.readFileSync(box.path('nas.jsonl'), 'utf8'), /"laptop\/a"/);
  },
  { skip: withoutDisks(), timeout: 120_000 },
);

test(
  'a disk that leaves while a backup is planned keeps its own free space',
  async (box) => {
    const blue = await makeEmptyDisk(box, 'blue', 'ext4');
    const point = await blue.plug();
    writeOld(box, 'laptop', { a: 'first' });
    box.declare('Catalog', 'laptop', { source: '../laptop', hash: 'sha256' });
    box.declare('Catalog', 'blue', { source: { label: blue.label }, hash: 'sha256' });
    box.declare('CopyPolicy', 'photos', { files: 'laptop', fill: 'blue' });
    await box.alcove(['apply']);
    const preload = box.write(
      'unplug.cjs',
      `const fs = require('node:fs');
      const { statfsSync } = fs;
      fs.statfsSync = (path) => {
        if (String(path) === process.env.POINT) require('node:child_process').spawnSync('umount', [String(path)]);
        return statfsSync(path);
      };`,
    );
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, POINT: point };
    await box.alcove(['backup'], { env, code: 1 });
    assert.deepEqual(fs.readdirSync(point), []);
    assert.match((await policyOf(box)).detail, /connect blue \(\d\.\dM free\)/);
  },
  { skip: withoutDisks(), timeout: 120_000 },
);

test(
  'in the example, connecting a disk is enough, and an apply with nothing new judges nothing',
  async (box) => {
    fs.cpSync(join(import.meta.dirname, '../../examples/three-copies'), box.dir, { recursive: true });
    const machines = box.path('manifests/machines.yaml');
    box.write(machines, fs.readFileSync(machines, 'utf8').replace('/mnt/nas/backup', await mountTmpfs(box, 'nas')));
    const red = await makeEmptyDisk(box, 'red', 'ext4');
    const drawer = box.path('manifests/drawer.yaml');
    box.write(drawer, fs.readFileSync(drawer, 'utf8').replace('RED', red.label));
    writeOld(box, 'home', { 'Pictures/a.jpg': 'photo', 'Documents/b.txt': 'letter', 'Downloads/c': 'not kept' });
    await box.alcove(['apply']);
    assert.deepEqual(Object.keys(hashesIn(box.path('nas'))).sort(), [
      'laptop/Documents/b.txt',
      'laptop/Pictures/a.jpg',
    ]);
    assert.match((await policyOf(box, 'documents')).detail, /2 of 3 copies, and too few on tag:offsite; connect/);

    const watch = box.start(process.execPath, [ALCOVE, 'watch']);
    await red.plug();
    const exported = () => fs.readFileSync(box.path('catalogs/red.jsonl'), 'utf8');
    await box.until(() => exported().includes('a.jpg') && exported().includes('b.txt'), 90_000);
    watch.kill();
    await watch.done;
    await red.unplug();

    await box.alcove(['status', '--exit-code']);
    await box.alcove(['apply']);
    await box.alcove(['apply'], { env: dyingAt(box, 0) });
    assert.doesNotMatch(stepsTaken(box).join(), /spawn/);
  },
  { skip: withoutDisks(), timeout: 180_000 },
);

test(
  'a dry run writes nothing, plan names the folders that fall short, and restore --wait goes on by itself',
  async (box) => {
    const blue = await makeEmptyDisk(box, 'blue', 'ext4');
    await blue.plug();
    writeOld(box, 'laptop', { 'Pictures/a': 'one', 'Pictures/b': 'two' });
    box.declare('Catalog', 'laptop', { source: '../laptop', hash: 'sha256' });
    box.declare('Catalog', 'blue', { source: { label: blue.label }, hash: 'sha256', location: 'top drawer' });
    box.declare('CopyPolicy', 'photos', { files: 'laptop:Pictures', fill: 'blue' });
    await box.alcove(['apply']);
    const { stdout, stderr } = await box.alcove(['plan'], { code: 'any' });
    assert.match(stdout, /2 files \(\w+\) have 1 of 2 copies/);
    assert.match(stdout + stderr, /laptop:Pictures: 2 files/);
    assert.equal((await box.json(['backup', '--dry-run'])).disks[0].copied.files, 2);
    assert.deepEqual(fs.readdirSync(box.path('blue')), ['lost+found']);
    await box.alcove(['backup']);
    await blue.unplug();

    const restore = ['restore', 'laptop', '-o', 'out', '--without', 'laptop'];
    assert.equal((await box.json([...restore, '--dry-run'], { code: 'any' })).next[0].name, 'blue');
    assert.ok(!fs.existsSync(box.path('out')));
    const waiting = box.start(process.execPath, [ALCOVE, ...restore, '--wait']);
    await box.until(() => waiting.output().stderr.includes('Connect blue (top drawer)'), 60_000);
    await blue.plug('media');
    assert.equal((await waiting.done).code, 0);
    assert.deepEqual(hashesIn(box.path('out')), hashesIn(box.path('laptop')));
  },
  { skip: withoutDisks(), timeout: 180_000 },
);

test('a policy that names a path, a database or nothing is refused', async (box) => {
  box.declare('Database', 'names', { dirs: '..' });
  box.declare('CopyPolicy', 'photos', { files: ['~/Pictures', 'names:x'], require: { nowhere: 1 }, auto: true });
  const { errors } = await box.json(['validate'], { code: 'any' });
  const messages = errors.map(({ message }) => message).join('\n');
  for (const expected of [/this is a path/, /names is a database/, /"nowhere"/, /no disks to fill/]) {
    assert.match(messages, expected);
  }
});

test.run();
