// alcove-locate against the real plocate, on one tree of awkward names.
import fs from 'node:fs';
import { compileProgram } from '../../scripts/build/native/compile.js';
import { fromBytes } from '../../src/base/bytes.ts';
import { locate } from '../../src/server/locate/locate.ts';
import { contextOf } from '../support/context.js';
import { setProcessEnv } from '../support/environment.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { askServer, LOCATE, ONLY_SERVER } from '../support/server.js';
import { assert, test } from '../support/test.js';

const NAMES =
  String.raw`a.txt B.TXT Dir/in.txt Dir/deep/x.conf a*b a?b a\b a[b a]b a+b a|b a{2} a(b) a^b a$b a-b a_b a:b aa aab abab
  .hidden -dash it's x"y é.ü Été 日本語.txt lib9.so.12 (?i)x gone.txt`.split(/\s+/);
const ODD_NAMES = ['two words', 'new\nline', 'tab\t\tbed', 'esc\x1b[1m'];

/** Command lines, parted by semicolons. The word EMPTY stands for the empty argument. */
const CASES = String.raw`
  txt;TXT;-i TXT;-i É;-i été;本;nothing;txt Dir;-A txt in;Dir/in;-b Dir;-b Dir/in;-b -w Dir;-- -dash;- dash;(?i)x;a+b;-b a.b;a]b;a{2}
  -c txt;-c nothing;-c0 txt;-0 txt;-c -l 2 txt;-cl2 txt;-cn 2 txt;txt -c --limit=1;--lim 1 --cou txt;--base --ignore-case b.txt
  -e txt;-ce gone;-cel1 txt;--existing --null txt;-N line;-bc EMPTY txt;-l 0 txt;-l x txt;-l;-z txt;--nope txt;--count=1 txt;--reg txt;-c
  *.txt;-i *.txt;*.tx;a*;-b a*;-b ?.?;-b ??;*/Dir/*;*Dir?in*;-b *hidden;-b a\*b;a\\b;a\b;*a\\b;-b a[*?]b;-b a[]]b;-b a[!a-z]b;-b a[^a-z]b
  -b a[\]]b;-b a[[]b;-b a[+-]b;-b [[:upper:]]*;-b *[[:digit:]];-bi [a-b].txt;-b [z-a]*;-b a{2}*;-b new?line;a[b;a[]b;-b a[:]b;-b **.conf
  -r \.txt$;-br ^a.b$;-r a+b;-br ^a\+b$;-br a\{2\};-br a{2};-br *b;-br ^*;-br ^\(ab\)\1$;-br ^aa$\|^Dir$;-br a|b;-br a(b);-br a^b;-br a$b
  -br a\?b$;-br [\];-br a[]]b;-br a[^]a]b;-br \(^a\)a;-br \<words;-br two\>;-br \bin\b;-br ^\w*$;-br a\Wb;-br o\sw;-br \d;-r new.line;-r ^line
  -r [;-r \(;-r a\);-r a\{;-r [z-a];-r [[:nope:]];-br a\{2,1\};-bri ^b;--regexp [[:digit:]]\{2\}$;-br a[[.-.]]b
  --regex lib[0-9]\.so\.[0-9]+$;-b --regex ^(a|b)+$;-b --regex ^a{2}b?$;-b --regex ^a{,1}b;-b --regex a\|b;-b --regex a\(b\);-b --regex b)
  -b --regex ^a+?b;-b --regex ^a**b$;-b --regex ^(ab)\1;-b --regex a^b;-b --regex ^(|a)ab;--regex (;--regex *b;--regex a{;-b --regex -r a+b
  -b --regex ^[[:alpha:]]+$;-bi --regex ^ÉTÉ$;-b --regex ^.{3}\.txt`
  .split(/[;\n]/)
  .map((line) => line.trim().split(' '))
  .filter(([first]) => first)
  .map((words) => words.map((word) => (word === 'EMPTY' ? '' : word)));

async function indexedTree(box) {
  for (const name of [...NAMES, ...ODD_NAMES]) box.write(`tree/${name}`);
  box.declare('Database', 'tree', { dirs: [box.path('tree')] });
  box.declare('Server', 'server', {});
  await box.alcove(['apply']);
}

/** Paths below the tree, sorted: plocate has another order, and does not list the folder that it indexed. */
function comparable(box, { code, stdout }) {
  const lines = stdout.split(/(?<=[\0\n])/).filter((line) => line.replace(/[\0\r\n]+$/, '') !== box.path('tree'));
  return { code, lines: lines.filter(Boolean).sort() };
}

/** What `alcove find --locate` does, without the time that Node takes to start. */
async function withoutServer(box, args) {
  const written = [];
  const output = { isTerminal: false, write: (bytes) => void written.push(Buffer.from(bytes)), complain() {} };
  const code = await locate(args, output, contextOf(box));
  return { code, stdout: fromBytes(Buffer.concat(written)) };
}

test(
  "flags, patterns, output and exit codes are plocate's, with a server and without",
  async (box) => {
    await indexedTree(box);
    const unpruned = ['--prunepaths=', '--prunefs=', '--prunenames=', '--prune-bind-mounts=no'];
    await box.run('updatedb.plocate', ['-l', 'no', ...unpruned, '-U', box.path('tree'), '-o', 'plocate.db']);
    fs.rmSync(box.path('tree/gone.txt'));
    for (const args of CASES) {
      const [theirs, served, alone] = await Promise.all([
        box.run('plocate', ['-d', 'plocate.db', ...args], { code: 'any' }),
        askServer(box, args, { code: 'any' }),
        withoutServer(box, args),
      ]);
      const shown = `${args.join(' ')}\nours: ${served.stdout}${served.stderr}\nplocate: ${theirs.stdout}${theirs.stderr}`;
      assert.deepEqual(comparable(box, served), comparable(box, theirs), shown);
      assert.equal(served.stderr === '', theirs.stderr === '', shown);
      assert.deepEqual(alone, { code: served.code, stdout: served.stdout }, shown);
    }

    const onTerminal = async (command, env) =>
      comparable(box, await box.run('script', ['-qec', command, '/dev/null'], { env }));
    for (const args of ['tree/', '-N tree/']) {
      const expected = await onTerminal(`plocate -d plocate.db ${args}`);
      assert.deepEqual(await onTerminal(`${LOCATE} ${args}`, ONLY_SERVER), expected);
      assert.deepEqual(await onTerminal(`${ALCOVE} find --locate -- ${args}`), expected);
    }
  },
  { skip: without.addon() || without.programs('plocate', 'script') },
);

test('with no server it runs alcove find, as the alias `locate` and the stand-in script do', async (box) => {
  box.write('tree/caf\udce9.txt');
  box.write('disk/old.txt');
  box.declare('Database', 'tree', { dirs: [box.path('tree')] });
  box.declare('Catalog', 'disk', { source: box.path('disk') });
  await box.alcove(['apply']);
  const expected = `${box.path('tree/caf\udce9.txt')}\0disk:old.txt\0`;
  assert.equal((await box.run(LOCATE, ['-0', '*.txt'])).stdout, expected);
  assert.equal((await box.run(LOCATE, ['-d', 'disk', 'txt'])).stdout, 'disk:old.txt\n');
  assert.match((await box.run(LOCATE, ['-d', 'dusk', 'txt'], { code: 1 })).stderr, /^alcove-locate: .*dusk/);

  await box.alcove(['setup', 'aliases', '--locate']);
  assert.equal(
    (await box.run('home/.local/bin/locate', ['-0', '*.txt'], { env: { PATH: '/nowhere' } })).stdout,
    expected,
  );
  await box.alcove(['setup', 'aliases', '--remove']);
  assert.deepEqual(fs.readdirSync(box.path('home/.local/bin')), []);

  const script = box.write('bin/alcove-locate', fs.readFileSync('native/locate/alcove-locate.sh'));
  fs.symlinkSync(ALCOVE, box.path('bin/alcove.cjs'));
  assert.equal((await box.run('sh', [script, '-0', '*.txt'])).stdout, expected);
});

test(
  'a mistake in its C fails the build, and a missing compiler does not',
  (box) => {
    const warned = box.write('warned.c', 'int main(void) { int unused; return 0; }');
    assert.throws(() => compileProgram(warned, box.path('out')), /unused/);
    setProcessEnv(box, 'CC', 'false');
    assert.deepEqual(compileProgram(warned, box.path('out')), { lacking: 'there is no C compiler' });
  },
  { skip: without.addon() },
);

test.run();
