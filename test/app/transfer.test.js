import fs from 'node:fs';
import { catcli } from '../support/older-tools.js';
import { manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const CATALOG = catcli.text(catcli.storage('dvd', [catcli.file('a')]), catcli.storage('usb', [catcli.file('b')]));

const declared = (box) => fs.readFileSync(box.path('all.yaml'), 'utf8').match(/(?<=name"?: ?"?)\w+/g);

test('imports and an add that run at once into one file lose none of their manifests', async (box) => {
  box.write('all.yaml', manifest('FileType', 'first', { pattern: 'x$' }));
  box.write('one.catalog', CATALOG);
  box.write('two.catalog', catcli.text(catcli.storage('tape', [catcli.file('c')])));
  box.write('music/song');
  await Promise.all([
    box.alcove(['import', 'catcli', 'one.catalog', '-f', 'all.yaml']),
    box.alcove(['import', 'catcli', 'two.catalog', '-f', 'all.yaml']),
    box.alcove(['add', 'database', 'music', 'music', '-f', 'all.yaml']),
  ]);
  assert.deepEqual(declared(box).sort(), ['dvd', 'first', 'music', 'tape', 'usb']);
});

test('a graph, a treemap or an export that replaces a file leaves its mode as it was', async (box) => {
  await box.alcove(['import', 'catcli', box.write('one.catalog', CATALOG)]);
  const commands = [
    ['graph', 'dvd', '-o'],
    ['du', 'dvd', '--html'],
    ['export', 'dvd', '--format', 'csv', '-o'],
  ];
  for (const command of commands) {
    for (const mode of [0o600, 0o666]) {
      const file = box.write('document', 'old');
      fs.chmodSync(file, mode);
      await box.alcove([...command, file]);
      assert.match(fs.readFileSync(file, 'utf8'), /dvd/);
      assert.equal(fs.statSync(file).mode & 0o777, mode, command[0]);
    }
  }
});

test.run();
