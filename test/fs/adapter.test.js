import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { assert, test } from '../support/test.js';
import { ADDONS, hold, mountFiles } from './files-view.js';

for (const { addon, skip } of ADDONS) {
  const both = (name, body) => test(`${addon}: ${name}`, body, { skip });

  both('a mount lists, links and reads real and made-up files', async (box) => {
    const big = box.write('big', randomBytes(3_000_001));
    const spec = {
      files: { big },
      texts: { note: 'made up' },
      links: { link: 'note' },
      space: { total: 2 ** 45, free: 2 ** 44 },
    };
    await mountFiles(box, spec, { addon });
    assert.equal(await box.sh('ls -a mnt; cat mnt/link; cmp big mnt/big'), '.\n..\nbig\nlink\nnote\nmade up');
    assert.equal(await box.sh('df -B1 --output=size,avail mnt | tail -1 | xargs'), `${2 ** 45} ${2 ** 44}\n`);
    assert.equal(await box.sh('stat -c %b mnt/big'), '5860\n');
    assert.equal(box.mounts()[0].type, 'fuse.alcove');
  });

  both('random reads, writes and truncates match a plain file, also past 4 GiB', async (box) => {
    await mountFiles(box, { files: { file: box.write('original') } }, { addon });
    box.write('plain');
    const run = (path) => box.run(process.execPath, [new URL('fixtures/random-io.js', import.meta.url).pathname, path]);
    assert.equal((await run('mnt/file')).stdout, (await run('plain')).stdout);
    assert.equal(fs.statSync(box.path('original')).size, fs.statSync(box.path('plain')).size);
  });

  both('appending, overwriting and truncating reach the original', async (box) => {
    await mountFiles(box, { files: { file: box.write('original', 'one\n') } }, { addon });
    const script =
      'echo two >> mnt/file; cat original; echo three > mnt/file; truncate -s 2 mnt/file; sync mnt/file; cat original';
    assert.equal(await box.sh(script), 'one\ntwo\nth');
  });

  both('a change to an original shows whole at the next open', async (box) => {
    await mountFiles(box, { files: { file: box.write('original', 'aaa') } }, { addon });
    const script = `cat mnt/file; printf bbbbbb > original; cat mnt/file; sleep 0.1; cat mnt/file
      touch -r original stamp; printf cccccc > original; touch -r stamp original; cat mnt/file`;
    assert.equal(await box.sh(script), 'aaabbbbbbbbbbbbcccccc');
  });

  both('times that are set reach the original, each in its own place', async (box) => {
    await mountFiles(box, { files: { file: box.write('original') } }, { addon });
    await box.sh('touch stamp; touch -a -d @1000.25 stamp; touch -m -d @4000000000.5 stamp; touch -r stamp mnt/file');
    assert.equal(await box.sh('stat -c "%.2X %.2Y" original mnt/file'), '1000.25 4000000000.50\n'.repeat(2));
  });

  both('a fault in a view is an I/O error for that call alone, and is logged', async (box) => {
    const mount = await mountFiles(box, { texts: { uncounted: 'x', good: 'fine' } }, { addon });
    for (const name of ['throws', 'nonsense', 'uncounted'])
      assert.match(await box.sh(`! cat mnt/${name} 2>&1`), /Input\/output error/);
    assert.match(await box.sh('! mkdir mnt/new 2>&1'), /Operation not permitted/);
    assert.equal(await box.sh('cat mnt/good'), 'fine');
    assert.match(mount.log(), /getattr \/throws: a fault in the view/);
  });

  both('every name that can exist is listed within 255 bytes and opens as itself', async (box) => {
    const names = [
      'caf\udce9',
      'caf％E9',
      'caf%E9',
      'two\nlines',
      'x'.repeat(255),
      `${'\udcff'.repeat(200)}1.mp3`,
      `${'\udcff'.repeat(200)}2.mp3`,
      '語'.repeat(200),
      '\ufffd',
      '.fuse_hidden0000000100000001',
    ];
    const texts = Object.fromEntries([...names, 'a/b', ''].map((name, at) => [name, String(at)]));
    const mount = await mountFiles(box, { texts }, { addon });
    const listed = await box.list('mnt');
    assert.ok(listed.every((name) => name.isWellFormed() && Buffer.byteLength(name) <= 255));
    assert.ok(listed.includes('caf%E9'));
    assert.equal(await box.sh('cat mnt/caf％E9'), '0');
    assert.equal([...(await box.sh('find mnt -type f -exec cat {} +'))].sort().join(''), '0123456789');
    assert.match(mount.log(), /left out "a\/b"/);
  });

  both('an open file that is removed stays readable, and the view sees a plain unlink', async (box) => {
    const mount = await mountFiles(
      box,
      { files: { a: box.write('a', 'first'), b: box.write('b', 'second') } },
      { addon },
    );
    assert.equal(await box.sh('exec 3<mnt/a; mv mnt/b mnt/a; ls -A mnt; cat - mnt/a <&3'), 'a\nfirstsecond');
    assert.equal(await box.sh('exec 3<mnt/a; rm mnt/a; ls -A mnt; cat <&3'), 'second');
    // libfuse takes an open file's name away before it renames another over it.
    const replacing = addon === 'stock' ? ['unlink a', 'rename b a'] : ['rename b a'];
    assert.deepEqual(mount.log().match(/(unlink|rename) .*/g), [...replacing, 'unlink a']);
  });

  both('an open file stays whole when a reload drops its name or gives it to another', async (box) => {
    const [long, short] = [randomBytes(1_000_000), randomBytes(10)];
    const files = { taken: box.write('long', long), dropped: box.path('long') };
    const mount = await mountFiles(box, { files }, { addon });
    const held = [await hold(box, 'mnt/taken'), await hold(box, 'mnt/dropped')];
    await mount.reload({ files: { taken: box.write('short', short) } });
    assert.deepEqual(await box.list('mnt'), ['taken']);
    // Past the life of the kernel's caches.
    await sleep(1100);
    const meanwhile = await box.run('cat', ['mnt/taken'], { code: 'any' });
    if (addon === 'stock') assert.match(meanwhile.stderr, /Stale file handle/);
    else assert.deepEqual([meanwhile.bytes, await box.sh('test -e mnt/dropped || echo gone')], [short, 'gone\n']);
    for (const finish of held) assert.deepEqual(await finish(), Buffer.concat([Buffer.from('1000000\n'), long]));
    await box.until(async () => (await box.run('cat', ['mnt/taken'])).bytes.equals(short));
    assert.doesNotMatch(mount.log(), /unlink|rename/);
  });

  both('a file of the same size and time that takes a name shows its own bytes', async (box) => {
    const mount = await mountFiles(box, { files: { file: box.write('a', 'aaaa') } }, { addon });
    await box.sh('printf bbbb > b; touch -r a b; sleep 0.1; cat mnt/file');
    await mount.reload({ files: { file: box.path('b') } });
    assert.equal(await box.sh('cat mnt/file'), 'bbbb');
  });

  both('a write never goes to an original that was replaced while it was open', async (box) => {
    await mountFiles(box, { files: { file: box.write('original', 'old\n') } }, { addon });
    const script =
      'exec 3<mnt/file; echo new > next; mv next original; (echo more >> mnt/file) 2>/dev/null || echo refused; cat - original <&3';
    assert.equal(await box.sh(script), addon === 'stock' ? 'refused\nold\nnew\n' : 'old\nnew\nmore\n');
  });

  both('mount options reach the kernel, and an odd mount point is only text', async (box) => {
    const at = 'a, $(touch pwned) \\"b';
    const mount = await mountFiles(
      box,
      { texts: { a: 'x' } },
      { addon, at, readOnly: true, noexec: true, noatime: true },
    );
    for (const option of ['ro', 'noexec', 'noatime']) assert.ok(box.mounts()[0].options.includes(option), option);
    assert.match((await box.run('touch', [`${at}/a`], { code: 1 })).stderr, /Read-only file system/);
    await mount.stop();
    assert.deepEqual([box.mounts(), fs.existsSync('/pwned')], [[], false]);
  });

  both('a hundred readers at once all get their bytes', async (box) => {
    const texts = Object.fromEntries(Array.from({ length: 100 }, (_item, at) => [`f${at}`, `${at}\n`]));
    await mountFiles(box, { texts }, { addon });
    const lines = (await box.sh('for f in mnt/*; do cat $f & done; wait')).split('\n').slice(0, -1);
    assert.deepEqual(
      lines.map(Number).sort((a, b) => a - b),
      [...Array(100).keys()],
    );
  });
}

test('answers that were worked out ahead of a listing are right, and never hide a change', async (box) => {
  const names = Array.from({ length: 700 }, (_item, at) => `é${1000 + at}`);
  const files = Object.fromEntries(names.map((name, at) => [name, box.write(`real/${name}`, 'x'.repeat(at))]));
  const script = `const fs = require('fs'); process.chdir('mnt');
    const names = fs.readdirSync('.');
    for (const name of names.slice(0, 3)) fs.statSync(name);
    fs.renameSync(names[699], names[8]);
    console.log(fs.readdirSync('.').map((name) => fs.statSync(name).size).join());`;
  await mountFiles(box, { files });
  const sizes = [...Array(699).keys()].with(8, 699);
  assert.equal((await box.run(process.execPath, ['-e', script])).stdout, `${sizes}\n`);
});

test('a long listing that carries attributes gives each name once, with its own, and follows changes', async (box) => {
  const names = Array.from({ length: 900 }, (_item, at) => `${1000 + at}`.padEnd(4 + (at % 252), 'n'));
  const files = Object.fromEntries(names.map((name, at) => [name, box.write(`real/${name}`, 'x'.repeat(at))]));
  await mountFiles(box, { files });
  const long = (folder) => box.sh(`ls -lgo --full-time ${folder} | tail -n +2`);
  assert.equal(await long('mnt'), await long('real'));

  // The open file keeps its own size, though the listing meets its name's new file.
  const script = `exec 3< mnt/${names[800]}; echo new > new; mv new real/${names[800]}; sleep 1.1
    ls -l mnt > /dev/null; wc -c <&3; stat -c %s mnt/${names[800]}`;
  if (!ADDONS[0].skip) assert.equal(await box.sh(script), '800\n4\n');
  await box.until(async () => (await long('mnt')) === (await long('real')));
});

const directOnly = { skip: ADDONS[0].skip };

test(
  'direct: times are exact to the nanosecond, before 1970 and after 2262 too',
  async (box) => {
    await mountFiles(
      box,
      { files: { file: box.write('original') }, mtime: '10413792000000000001' },
      { addon: 'direct' },
    );
    await box.sh('touch -d @7.000000007 mnt/file; touch -m -d @-14182940.123456789 mnt/file; cp -a mnt/file copy');
    assert.equal(await box.sh('stat -c %.9Y original mnt/file copy'), '-14182940.123456789\n'.repeat(3));
    assert.equal(await box.sh('stat -c %.9X copy; stat -c %.9Y mnt'), '7.000000007\n10413792000.000000001\n');
  },
  directOnly,
);

test(
  'stock: a time before 1970 shows as 1970, and a name that lost bytes is not stored',
  async (box) => {
    await mountFiles(box, { files: { file: box.write('original') }, mtime: '-5000000000' }, { addon: 'stock' });
    assert.equal(await box.sh('stat -c %Y mnt'), '0\n');
    assert.match(await box.sh(`! mv mnt/file "mnt/$(printf '\\351')" 2>&1`), /Invalid or incomplete multibyte/);
  },
  { skip: ADDONS[1].skip },
);

test.run();
