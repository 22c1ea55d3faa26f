import fs from 'node:fs';
import { openAlcove } from 'alcove';
import { OPERATIONS } from '../../src/app/operations.ts';
import { collect } from '../support/collect.js';
import { assert, test } from '../support/test.js';

const commands = JSON.parse(fs.readFileSync(new URL('../../dist/commands.json', import.meta.url), 'utf8'));

/** Flags that only choose how the command reads its arguments, prints, prompts or exits. */
const FRONT_END_FLAGS = {
  all: ['json', 'format', 'exit-code', 'detailed-exitcode'],
  find: ['count', 'null', 'script', 'fzf', 'locate'],
  du: ['bytes'],
  add: ['batch'],
};

const camelCase = (flag) => flag.replace(/-(.)/g, (_all, letter) => letter.toUpperCase());

/** Two catalogs that share a file, and a database. */
async function collection(box) {
  box.write('one/caf\udce9.flac', 'same');
  box.write('one/big/film.mkv', 'x'.repeat(5000));
  box.write('two/copy.flac', 'same');
  box.declare('Catalog', 'one', { source: box.path('one'), hash: 'sha256' });
  box.declare('Catalog', 'two', { source: box.path('two'), hash: 'sha256' });
  box.declare('Database', 'names', { dirs: box.path('one') });
  const alcove = openAlcove(box.env);
  assert.deepEqual((await alcove.apply({ file: box.path('manifests') })).errors, []);
  return alcove;
}

function collectWarnings(box) {
  const warnings = [];
  const listeners = process.listeners('warning');
  process.removeAllListeners('warning').on('warning', ({ message }) => warnings.push(message));
  box.finally(() => {
    process.removeAllListeners('warning');
    for (const listener of listeners) process.on('warning', listener);
  });
  return warnings;
}

test('every command with --json has a method, and every flag an option', (box) => {
  const names = Object.keys(commands).filter((name) => commands[name].options.json || name === 'find');
  assert.deepEqual(Object.keys(openAlcove(box.env)).sort(), names.sort());
  for (const name of names) {
    const { args, ...options } = OPERATIONS[name].input.properties;
    const leftOut = [...FRONT_END_FLAGS.all, ...(FRONT_END_FLAGS[name] ?? [])];
    const flags = Object.keys(commands[name].options).filter((flag) => !leftOut.includes(flag));
    assert.deepEqual([name, Object.keys(options).sort()], [name, flags.map(camelCase).sort()]);
    assert.deepEqual([name, args.minItems, args.maxItems ?? null], [name, ...commands[name].arity]);
  }
});

test('the methods that read give what --json prints', async (box) => {
  const alcove = await collection(box);
  box.write('one/big/film.mkv', 'edited');
  box.declare('Catalog', 'three', { source: box.path('two') });
  // Relative paths count from the caller's folder, which for the command is the sandbox.
  const before = process.cwd();
  process.chdir(box.dir);
  box.finally(() => process.chdir(before));
  for (const [name, args, options, flags] of [
    ['ls', [], {}, []],
    ['ls', ['one'], { recursive: true }, ['-r']],
    ['du', ['one'], { depth: 2, files: true }, ['--depth', '2', '--files']],
    ['diff', ['one', 'two'], {}, []],
    ['dupes', [], {}, []],
    ['dupes', ['one'], { size: '+1G' }, ['--size', '+1G']],
    ['where', ['two/copy.flac'], { in: ['one'] }, ['--in', 'one']],
    ['coverage', ['one'], { copies: 3 }, ['--copies', '3']],
    ['verify', ['one'], {}, []],
    ['plan', [], {}, []],
    ['validate', [], { file: 'manifests' }, ['-f', 'manifests']],
    ['doctor', [], {}, []],
  ]) {
    const printed = await box.json([name, ...args, ...flags], { code: 'any' });
    assert.deepEqual([name, await alcove[name](args, options)], [name, printed]);
  }
  assert.deepEqual(await alcove.status(), (await box.json(['status'])).resources);
  assert.equal((await alcove.dupes()).sets[0].files[0].path, 'caf\udce9.flac');
  assert.equal((await alcove.ls(['one:caf\udce9.flac']))[0].size, 4);
});

test('init and import give what --json prints', async (box) => {
  box.write('home/Music/song.flac', 'la');
  box.write('index/song.flac', 'CatalogFS=3\nsize=2\n');
  const alcove = openAlcove(box.env);
  const file = box.path('manifests');
  const offered = await alcove.init([file], { dryRun: true });
  assert.deepEqual(offered, await box.json(['init', file, '--dry-run']));
  assert.ok(offered.offers.length > 0);

  const args = ['catalogfs', box.path('index')];
  const printed = await box.json(['import', ...args, '-f', box.mkdir(file)]);
  for (const folder of [file, box.paths.data, box.paths.runtimeBase]) fs.rmSync(folder, { recursive: true });
  assert.deepEqual(await alcove.import(args, { file: box.mkdir(file) }), printed);
  assert.equal((await alcove.ls(['index']))[0].size, 2);
});

test(
  'the methods that write give what --json prints, and have the same effect',
  async (box) => {
    box.write('music/song.flac', 'la');
    box.write('list.m3u', `${box.path('music/song.flac')}\n`);
    box.declare('Database', 'music', { dirs: box.path('music') });
    const file = box.path('manifests');
    const steps = [
      ['apply', [], { file }, ['-f', file]],
      ['update', ['music'], { force: true }, ['--force']],
      ['mount', ['playlist', box.path('list.m3u'), box.path('mnt')], { readOnly: true }, ['--read-only']],
      ['unmount', [box.path('mnt')], {}, []],
      ['mount', ['playlist', box.path('list.m3u'), box.path('mnt')], {}, []],
      ['down', [], {}, []],
      ['add', ['catalog', 'disk', box.path('music')], { file, tag: ['old'] }, ['-f', file, '--tag', 'old']],
      ['rename', ['disk', 'disc'], { file }, ['-f', file]],
      ['rm', ['disc'], { file, purge: true }, ['-f', file, '--purge']],
    ];
    const trace = async (call) => {
      const seen = [];
      for (const step of steps) seen.push([step[0], await call(...step), box.mounts().length]);
      fs.rmSync(box.paths.data, { recursive: true });
      fs.rmSync(box.paths.runtimeBase, { recursive: true });
      return seen;
    };
    const alcove = openAlcove(box.env);
    const byLibrary = await trace((name, args, options) => alcove[name](args, options));
    assert.deepEqual(byLibrary, await trace((name, args, _options, flags) => box.json([name, ...args, ...flags])));
    assert.deepEqual(
      byLibrary.flatMap(([, { errors }]) => errors),
      [],
    );
  },
  { timeout: 120_000 },
);

test('find has the filters of the command, and keeps its first options and results', async (box) => {
  assert.deepEqual(await collect(openAlcove(box.env).find([])), []);
  const alcove = await collection(box);
  const paths = async (...args) => (await collect(alcove.find(...args))).map(({ path }) => path);
  const film = box.path('one/big/film.mkv');
  assert.deepEqual(await paths([], { size: '+4k' }), [film, 'big/film.mkv']);
  assert.deepEqual(await paths([], { size: ['+4k', '-1k'] }), []);
  assert.deepEqual(await paths(['mkv'], { older: '1d' }), []);
  assert.deepEqual(await paths(['mkv'], { in: ['one'], newer: '1d', existing: true }), [film]);
  assert.deepEqual(await paths(['*.mkv'], { syntax: 'glob', limit: 1 }), [film]);
  assert.deepEqual(await paths(['film'], { limit: 0 }), []);
  assert.deepEqual(await paths(['FILM'], { ignoreCase: true, limit: Infinity, type: null }), [film, 'big/film.mkv']);
  box.write('one/LOUD');
  await alcove.update(['names']);
  assert.deepEqual(await paths(['loud'], { ignoreCase: false }), []);
  const unknown = { size: undefined, mtime: undefined, hash: undefined };
  assert.deepEqual(await collect(alcove.find(['loud'])), [
    { kind: 'Database', index: 'names', path: box.path('one/LOUD'), type: 'file', ...unknown },
  ]);
});

test('a wrong option or argument is an error with a code and a hint', async (box) => {
  const alcove = openAlcove(box.env);
  for (const [call, message, remedy] of [
    [() => alcove.dupes([], { acros: true }), /unknown option "acros"/, 'Did you mean "across"?'],
    [() => alcove.dupes([], { singal: 1 }), /unknown option/, 'Did you mean "signal"?'],
    [() => alcove.dupes([], { across: 'yes' }), /"across" must be true or false/],
    [() => alcove.dupes([], { across: () => true }), /"across" must be true or false/],
    [() => alcove.dupes([], { args: [] }), /unknown option "args"/],
    [() => alcove.dupes([], { signal: 'stop' }), /must be an AbortSignal/],
    [() => alcove.dupes([], 'across'), /options must be an object/],
    [() => alcove.dupes({ across: true }), /arguments must be an array of strings/],
    [() => alcove.ls([], { depth: '2' }), /whole number from 0 up/, 'Did you mean 2, without quotes?'],
    [() => alcove.diff([]), /array of 1 to 2 strings/],
    [() => alcove.verify([1n]), /array of 1 string/],
    [() => collect(alcove.find('word')), /arguments must be an array of strings/, 'Did you mean ["word"]?'],
    [() => collect(alcove.find([], { syntax: 'globs' })), /one of regex, fixed, glob/, 'Did you mean "glob"?'],
    [() => collect(alcove.find([], { size: 'big' })), /takes a size/],
  ]) {
    await assert.rejects(call(), { code: 'usage', message, remedy });
  }
});

test('the first six methods only warn of an unknown option', async (box) => {
  const warnings = collectWarnings(box);
  const alcove = openAlcove(box.env);
  assert.deepEqual(await collect(alcove.find([], { limt: 1 })), []);
  assert.deepEqual(await alcove.status([], { verbose: true }), []);
  await new Promise(setImmediate);
  assert.deepEqual(warnings, [
    'find: unknown option "limt". Did you mean "limit"?',
    'status: unknown option "verbose". The options are signal, onEvent.',
  ]);
});

test('the first six methods read loose values as JavaScript does', async (box) => {
  const alcove = openAlcove(box.env);
  for (const limit of [null, Infinity, '5'])
    assert.deepEqual(await collect(alcove.find([], { limit, basename: 1 })), []);
  assert.deepEqual((await alcove.update([], { force: 0 })).errors, []);
  await assert.rejects(alcove.dupes([], { across: 1 }), { code: 'usage' });
  await assert.rejects(collect(alcove.find([], { limit: NaN })), { code: 'usage' });
});

test('options may be inherited, or be the getters of a class', async (box) => {
  class Options {
    get manifests() {
      return box.path('nowhere');
    }
  }
  for (const options of [new Options(), Object.create({ manifests: box.path('nowhere') })]) {
    const { errors } = await openAlcove(box.env).plan(options);
    assert.equal(errors[0].message, `there are no manifests at ${box.path('nowhere')}`);
  }
});

test('a damaged index fails status and find, and is an event or a warning of a report', async (box) => {
  const alcove = await collection(box);
  const [id] = fs.readdirSync(`${box.paths.data}/databases`);
  fs.writeFileSync(`${box.paths.data}/databases/${id}/head.json`, '{');
  await assert.rejects(collect(alcove.find([])), { code: 'damaged' });
  await assert.rejects(alcove.status(), { code: 'damaged' });
  const warnings = collectWarnings(box);
  const events = [];
  await alcove.dupes([], { onEvent: (event) => events.push(event) });
  await alcove.dupes();
  await new Promise(setImmediate);
  assert.match(warnings[0], /head\.json/);
  assert.deepEqual(
    events,
    warnings.map((text) => ({ type: 'warning', text })),
  );
});

test.run();
