import { readDeclared } from '../../src/reconciler/desired/declare.ts';
import { assert, test } from '../support/test.js';

const head = (kind, name) => `apiVersion: alcove/v1\nkind: ${kind}\nmetadata: {name: ${name}}\n`;
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function problemsIn(box, text) {
  return readDeclared(box.paths, box.write('a.yaml', text)).problems;
}

test('more faults than a call can take as arguments are all reported, each at its line', (box) => {
  const keys = repeat(130_000, (index) => `  k${index}:\n`).join('');
  const problems = problemsIn(box, `${head('FileType', 'a')}spec:\n  extensions: x\n${keys}`);
  assert.equal(problems.length, 130_000);
  assert.deepEqual(
    [problems.at(-1).message, problems.at(-1).position.line],
    ['unknown key "k129999" in spec', 130_005],
  );
});

test('the faults of one long line do not each carry a copy of it', (box) => {
  const keys = repeat(2000, (index) => `k${index}: x`).join(', ');
  const problems = problemsIn(box, `${head('FileType', 'a')}spec: {extensions: x, ${keys}}\n`);
  assert.equal(problems.length, 2000);
  assert.match(problems[0].position.excerpt, /^spec: /);
  assert.ok(JSON.stringify(problems).length < 2000 * 500);
});

test('every name that names nothing is reported, and the first ones get a suggestion', (box) => {
  const names = repeat(300, (index) => `musik${index % 10}`).join(', ');
  const database = `${head('Database', 'music')}spec: {dirs: /x}\n`;
  const problems = problemsIn(box, `${database}---\n${head('SearchFolder', 's')}spec: {mount: /m, in: [${names}]}\n`);
  assert.equal(problems.length, 300);
  assert.equal(problems.filter(({ remedy }) => remedy === 'Did you mean "music"?').length, 100);
});

test.run();
