import fs from 'node:fs';
import { without } from '../support/needs.js';
import { NOBODY } from '../support/ordinary-user.js';
import { assert, test } from '../support/test.js';
import { applyCollection, changeSources, declareCollection } from './collection.js';

const options = { skip: without.root() || without.programs('setpriv') };

/** The files and sockets of the store and the runtime folder that another user can read or write, knowing their names. */
async function openToOthers(box) {
  const { stdout } = await box.run('find', ['data', 'run', '!', '-type', 'd']);
  const paths = stdout.trim().split('\n');
  assert.ok(
    ['.db', '.log', '.sock', '.json', '.jsonl'].every((end) => paths.some((path) => path.endsWith(end))),
    stdout,
  );
  const script = 'for path; do if [ -r "$path" ] || [ -w "$path" ]; then echo "$path"; fi; done';
  const drop = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'];
  const seen = await box.run('setpriv', [...drop, 'sh', '-c', script, 'sh', 'nes.tsv', ...paths]);
  return seen.stdout.trim().split('\n');
}

test(
  'another user can open no index, log or socket, with a umask of 000 and folders that were there before',
  async (box) => {
    const umask = process.umask(0);
    box.finally(() => process.umask(umask));
    for (const folder of ['.', 'data', 'run']) fs.chmodSync(box.mkdir(folder), 0o755);
    await applyCollection(box, { mounts: true });
    assert.deepEqual(await openToOthers(box), ['nes.tsv']);
  },
  options,
);

test(
  'a store that came back from a backup open to all is closed by the next apply',
  async (box) => {
    await applyCollection(box, { mounts: true });
    await box.run('chmod', ['-R', 'a+rX', 'data', 'run']);
    fs.chmodSync(box.dir, 0o755);
    await box.alcove(['apply']);
    assert.deepEqual(await openToOthers(box), ['nes.tsv']);
  },
  options,
);

test('export: replaces nothing that is not an export: no file, link, folder or FIFO', async (box) => {
  declareCollection(box);
  const texts = {
    'notes.txt': 'dear diary\n',
    'other.jsonl': '{"path":"a"}\n',
    binary: '\0\0\0',
    blank: '\n\nlater text\n',
    conflict: '<<<<<<< HEAD\nmine\n=======\n',
    empty: '',
  };
  for (const [name, text] of Object.entries(texts)) box.write(`mine/${name}`, text);
  fs.symlinkSync('notes.txt', box.path('mine/link'));
  box.mkdir('mine/folder');
  await box.run('mkfifo', ['mine/fifo']);
  const names = fs.readdirSync(box.path('mine'));
  for (const name of names)
    box.declare('Catalog', `to-${name}`, {
      source: box.path(box.write(`${name}-disk/a`), '..'),
      export: `../mine/${name}`,
    });
  const look = async () => (await box.run('find', ['mine', '-mindepth', '1', '-printf', '%p %y %i %s %T@\\n'])).stdout;
  const before = await look();
  const { errors, waiting } = await box.json(['apply'], { code: 'any' });
  changeSources(box);
  await box.alcove(['update', 'to-*', '--force'], { code: 'any' });
  assert.equal(await look(), before);
  const told = new Set([...errors, ...waiting].map(({ name }) => name));
  assert.deepEqual([...told].sort(), names.map((name) => `to-${name}`).sort());
});

test.run();
