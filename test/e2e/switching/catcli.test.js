import fs from 'node:fs';
import { without } from '../../support/needs.js';
import { catcli as nodes, linesAs, unmountFromOutside } from '../../support/older-tools.js';
import { cannotBeOrdinaryUser, NOBODY, ordinaryUser } from '../../support/ordinary-user.js';
import { ALCOVE } from '../../support/sandbox.js';
import { assert, test } from '../../support/test.js';

const DATE = '2020-09-13 12:26:40';
const storagesIn = (box, file = 'catcli.catalog') =>
  JSON.parse(fs.readFileSync(box.path(file), 'utf8')).children.filter(({ type }) => type === 'storage');

/** The tree of catcli's README, indexed. Gives a function that runs catcli. */
async function indexed(box) {
  for (const [folder, names, size] of [
    ['a', '12', 24],
    ['b', '45', 1000],
    ['c', '9', 11],
  ]) {
    for (const name of names) fs.utimesSync(box.write(`test/${folder}/${name}`, 'x'.repeat(size)), 16e8, 16e8);
    fs.utimesSync(box.path('test', folder), 16e8, 16e8);
  }
  const catcli = (args, options) =>
    linesAs(box, ['catcli', ...(Array.isArray(args) ? args : args.split(' '))], options);
  await catcli(['index', '--meta=my test directory', 'tmptest', 'test']);
  return catcli;
}

test("the listings and searches in catcli's README work", async (box) => {
  const catcli = await indexed(box);
  const [storage] = await catcli('ls');
  assert.match(storage, /^storage: tmptest \[nbfiles:3\|totsize:2.0K\|free:[\d.]+%\|du:\S+\/\S+\|date:[\d :-]{19}\]$/);
  assert.deepEqual((await catcli('ls -r')).slice(0, 6), [
    'top',
    `└── ${storage}`,
    `    ├──  a 48 ${DATE} [nbfiles:2]`,
    `    │   ├──  1 24 ${DATE}`,
    `    │   └──  2 24 ${DATE}`,
    `    ├──  b 2.0K ${DATE} [nbfiles:2]`,
  ]);
  const first = (lines) => lines.map((line) => line.split(' ')[0]);
  assert.deepEqual(first(await catcli('ls tmptest')), ['tmptest/a', 'tmptest/b', 'tmptest/c']);
  assert.deepEqual(first(await catcli('ls -S tmptest')), ['tmptest/b', 'tmptest/a', 'tmptest/c']);
  assert.deepEqual(await catcli('ls tmptest/b'), [`tmptest/b/4 1000 ${DATE}`, `tmptest/b/5 1000 ${DATE}`]);
  assert.deepEqual(first(await catcli('ls tmp*/?/9')), ['tmptest/c/9']);
  assert.deepEqual(await catcli('du tmptest -S --raw'), [
    '2000       tmptest/b',
    '48         tmptest/a',
    '11         tmptest/c',
  ]);
  assert.deepEqual(await catcli('find 9 --script'), [
    `tmptest/c/9 11 ${DATE} [storage:tmptest]`,
    'op=file; source=/media/mnt; $op ${source}/tmptest/c/9',
  ]);
  assert.deepEqual(first(await catcli('find test/b/')), ['tmptest/b/4', 'tmptest/b/5']);
  assert.deepEqual(first(await catcli('find t*/[!ab]*9')), ['tmptest/c/9']);
  assert.deepEqual(first(await catcli('find -d')), ['tmptest/a', 'tmptest/b', 'tmptest/c']);
  assert.deepEqual(first(await catcli('find --path=tmptest/c')), ['tmptest/c', 'tmptest/c/9']);
  const [row] = await catcli('find 9', { env: { CATCLI_FORMAT: 'csv', CATCLI_NO_BANNER: '1' } });
  assert.match(row, new RegExp(`^"9","file","tmptest/c/9","11","[^"]+","${DATE}","","","","",""$`));
  assert.deepEqual(first(await catcli([], { input: 'find 9\nnonsense\n' })), ['catcli>']);
  for (const args of ['find nothing', 'ls nope', 'rm nope', 'ls --format=bad'])
    assert.deepEqual(await catcli(args), []);
  for (const args of ['ls --catalog=absent', 'index one', 'frob']) await catcli(args, { code: 1 });
});

test(
  'fzf picks among the matches, and graph writes what dot reads',
  async (box) => {
    const catcli = await indexed(box);
    const env = { FZF_DEFAULT_OPTS: '--exact --filter c/9' };
    assert.deepEqual(await catcli('find --format=fzf-native', { env }), [`tmptest/c/9 11 ${DATE} [storage:tmptest]`]);
    assert.match((await catcli('find --format=fzf-csv', { env })).join('\n'), /^"9","file"[^\n]*$/);
    assert.equal((await catcli('graph g.dot'))[0], 'dot file created under "g.dot"');
    assert.equal((await box.run('dot', ['-Tplain', 'g.dot'])).stdout.match(/^node/gm).length, 9);
  },
  { skip: without.programs('fzf', 'dot') },
);

test('archives are indexed, and shown with -a', async (box) => {
  box.write('src/top/a.py', 'pass\n');
  await box.run('tar', ['-czf', box.write('disk/v1.tar.gz'), '-C', 'src', 'top']);
  const catcli = (args) => linesAs(box, ['catcli', ...args.split(' ')]);
  await catcli('index -au some-name disk');
  await catcli('update -f some-name disk');
  assert.equal((await catcli('ls -r some-name/v1.tar.gz')).length, 1);
  assert.deepEqual((await catcli('ls -ar some-name/v1.tar.gz')).slice(1), [
    '└── top [archive:v1.tar.gz]',
    '    └── a.py [archive:v1.tar.gz]',
  ]);
  assert.deepEqual([await catcli('find a.py'), await catcli('find -a a.py')], [[], ['a.py [archive:v1.tar.gz]']]);
});

test("the user's file is written as catcli would, only when they agree", async (box) => {
  const catcli = await indexed(box);
  const unchanged = fs.readFileSync(box.path('catcli.catalog'), 'utf8');
  box.write('test/new é', 'hello');
  await catcli('update -c tmptest test', { input: 'n\n' });
  await catcli('index -f tmptest test/a');
  await catcli(['update', '-f', 'tmptest', box.mkdir('unplugged')]);
  assert.equal(fs.readFileSync(box.path('catcli.catalog'), 'utf8'), unchanged);

  await catcli('update -c tmptest test', { input: 'y\n' });
  await catcli('update -f tmptest test');
  const [{ attr, size, children }] = storagesIn(box);
  assert.deepEqual(
    [attr, size, children[3].name, children[3].md5],
    ['my test directory', 2064, 'new é', '5d41402abc4b2a76b9719d911017c592'],
  );
  await catcli('index -f --meta=x --meta=y second test/c');
  await catcli('index second test/a', { input: 'y\ny\n' });
  await catcli('rename -f tmptest first');
  await catcli('edit -f first', { env: { EDITOR: 'sed -i s/test/blue/' } });
  assert.deepEqual(
    storagesIn(box).map(({ name, attr, size }) => [name, attr, size]),
    [
      ['first', 'my blue directory', 2064],
      ['second', '', 48],
    ],
  );
  await catcli('rm -f first');
  assert.deepEqual(
    storagesIn(box).map(({ name }) => name),
    ['second'],
  );
  assert.equal((await box.alcove(['find', '.'], { code: 'any' })).stdout, '');
});

test('a file that another program changes is read again, and a broken one is never written', async (box) => {
  const { file, storage, text } = nodes;
  box.env.CATCLI_CATALOG_PATH = box.path('link');
  fs.symlinkSync('disks.json', box.path('link'));
  for (const name of ['one', "$(two)'s"]) {
    box.write('disks.json', text(storage('s', [file(name)]), storage('s', [file('=twin')])));
    const line = (await linesAs(box, ['catcli', 'find', '-b'])).at(-1).replace('op=file', 'op=echo');
    assert.equal((await box.run('sh', ['-c', line])).stdout, `/media/mnt/s/${name} /media/mnt/s/=twin\n`);
  }
  assert.match((await linesAs(box, ['catcli', 'find', '-F', 'csv', 'twin']))[0], /^"'=twin"/);
  await linesAs(box, ['catcli', 'fixsizes', '-f']);
  assert.deepEqual(
    [storagesIn(box, 'disks.json').map(({ size }) => size), fs.readlinkSync(box.path('link'))],
    [[1, 1], 'disks.json'],
  );
  box.write('disks.json', '{"children": [');
  await linesAs(box, ['catcli', 'index', '-f', 'new', box.dir], { code: 1 });
  assert.equal(fs.readFileSync(box.path('disks.json'), 'utf8'), '{"children": [');
});

test('a file that says more than can be written is kept beside the new one, once', async (box) => {
  const { arc, file, storage, text } = nodes;
  const rewritten = async (folder, children, more) => {
    const path = box.write(`${folder}/c`, text(storage('s', children, more)));
    const before = fs.readFileSync(path, 'utf8');
    for (const names of [
      ['s', 't'],
      ['t', 'u'],
    ])
      await linesAs(box, ['catcli', 'rename', '-f', '--catalog', path, ...names]);
    return fs
      .readdirSync(box.path(folder))
      .map((name) => [name, fs.readFileSync(box.path(folder, name), 'utf8') === before]);
  };
  assert.deepEqual(await rewritten('plain', [file('x\udce9', 1, { children: [arc('in')] })]), [['c', false]]);
  const cases = {
    twins: [[file('a.zip', 1, { children: [arc('x'), arc('x')] })]],
    relpath: [[file('a', 1, { relpath: 'a' })]],
    time: [[file('a', 1, { maccess: 1e13 })]],
    note: [[file('a')], { note: 'mine' }],
  };
  for (const [name, args] of Object.entries(cases))
    assert.deepEqual(
      await rewritten(name, ...args),
      [
        ['c', false],
        ['c.orig', true],
      ],
      name,
    );
});

test('a rewritten file keeps its mode, and no storage gets an empty or a taken name', async (box) => {
  const { file, storage, text } = nodes;
  const path = box.write('catcli.catalog', text(storage('a', [file('x')]), storage('b', [file('y')])));
  fs.chmodSync(path, 0o666);
  for (const name of ['', 'b']) await linesAs(box, ['catcli', 'rename', '-f', 'a', name], { code: 1 });
  await linesAs(box, ['catcli', 'rename', '-f', 'a', 'c']);
  assert.deepEqual([storagesIn(box).map(({ name }) => name), fs.statSync(path).mode & 0o777], [['c', 'b'], 0o666]);
});

test(
  "a rewritten file keeps its owner, and one that its owner can't write is left alone",
  async (box) => {
    const path = box.write('catcli.catalog', nodes.text(nodes.storage('a', [nodes.file('x')])));
    const user = await ordinaryUser(box);
    fs.chmodSync(path, 0o444);
    const { stderr } = await user.run(process.execPath, [ALCOVE, 'as', 'catcli', 'rm', '-f', 'a'], { code: 1 });
    assert.match(stderr, /catcli.catalog: permission denied/);
    await linesAs(box, ['catcli', 'rename', '-f', 'a', 'b'], {
      env: { ALCOVE_HOME: box.path('root-data'), ALCOVE_RUNTIME: box.path('root-run') },
    });
    assert.equal(fs.statSync(path).uid, NOBODY);
  },
  { skip: cannotBeOrdinaryUser() },
);

test('a mounted catalog shows true sizes, follows the file, and goes with fusermount', async (box) => {
  const catcli = await indexed(box);
  await catcli(['mount', box.mkdir('mnt')]);
  assert.equal((await box.run('stat', ['-c', '%s %Y', 'mnt/tmptest/b/4'])).stdout, '1000 1600000000\n');
  await catcli('index -cf github test/c');
  await box.until(async () => (await box.list('mnt')).join() === 'github,tmptest');
  await box.run('ls', ['-laR', 'mnt']);
  await unmountFromOutside(box, 'mnt');
});

test.run();
