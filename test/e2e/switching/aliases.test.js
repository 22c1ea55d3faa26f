import fs from 'node:fs';
import { TOOL_NAMES } from '../../../src/cli/compat/tool-names.ts';
import { assert, test } from '../../support/test.js';

test("each alias answers under the tool's own name, and passes its arguments whole", async (box) => {
  box.env.PATH = `${box.path('home/.local/bin')}:${box.env.PATH}`;
  await box.alcove(['setup', 'aliases']);
  for (const name of [...TOOL_NAMES, 'catalogfs_lister.py'])
    assert.ok((await box.run(name, ['--help'])).stdout.startsWith(`Usage: ${name.replace('.py', '')} `), name);
  assert.match((await box.run('peek', ['db', 'put', 'fav/NES', "It's $A  *"])).stdout, /--- It's \$A {2}\*\n/);
  await box.run('catalogfs', [], { code: 255 });
  await box.alcove(['setup', 'aliases', '--remove']);
  assert.deepEqual(fs.readdirSync(box.path('home/.local/bin')), []);
});

test('no other program is overwritten or removed', async (box) => {
  const theirs = box.write('home/.local/bin/catcli', '#!/usr/bin/python3\n');
  fs.symlinkSync('nowhere', box.path('home/.local/bin/lolcate'));
  box.write('opt/peek');
  box.env.PATH = `${box.path('opt')}:${box.path('home/.local/bin')}`;
  const { stderr } = await box.alcove(['setup', 'aliases']);
  for (const warning of [
    /catcli is another program/,
    /lolcate is another program/,
    /opt\/peek is still installed, and comes first/,
  ])
    assert.match(stderr, warning);
  await box.alcove(['setup', 'aliases', '--remove']);
  assert.deepEqual(fs.readdirSync(box.path('home/.local/bin')).sort(), ['catcli', 'lolcate']);
  assert.equal(fs.readFileSync(theirs, 'utf8'), '#!/usr/bin/python3\n');
});

test.run();
