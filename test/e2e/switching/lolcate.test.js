import fs from 'node:fs';
import { linesAs, lolcateConfig, lz4Frame } from '../../support/older-tools.js';
import { assert, test } from '../../support/test.js';

const FILES = [
  'Images/2018/IMG_1.JPG',
  'Images/2019/IMG_2.JPG',
  'Images/2019/Readme',
  'Images/readme.txt',
  'Images/old~',
  'Documents/.git/HEAD',
  'Documents/READMEs/2018-Cropping_images.txt',
  'Documents/READMEs/2018-Cropping_images_fig1.jpg',
  'Documents/Notes/2018-Economie.tex',
  'Documents/Notes/2019-Économie.md',
];

test("the examples in lolcate's README work", async (box) => {
  const lolcate = (...args) => linesAs(box, ['lolcate', ...args]);
  const names = async (...args) => (await lolcate(...args)).map((path) => path.split('/').at(-1));
  for (const file of [...FILES, 'Music/a.mp3', 'Music/a.cue']) box.write(`home/${file}`);
  const config = box.path('home/.config/lolcate/default/config.toml');
  assert.deepEqual(await lolcate('--create'), [
    "Created database 'default'.",
    'Please edit:',
    `- the configuration file: ${config}`,
    `- the ignores file: ${config.replace('config.toml', 'ignores')}`,
  ]);
  box.write(
    config,
    fs.readFileSync(config, 'utf8').replace('dirs = [', 'dirs = ["~/Images", "~/Documents"').replace('# skip', 'skip'),
  );
  fs.appendFileSync(config.replace('config.toml', 'ignores'), '.git\n*~\n');
  assert.deepEqual(await lolcate('--update'), ['Updating default...']);
  assert.equal((await lolcate()).length, 8);
  assert.deepEqual(await names('Images/2018'), ['IMG_1.JPG']);
  assert.deepEqual(await names('/201[89]/'), ['IMG_1.JPG', 'IMG_2.JPG', 'Readme']);
  assert.deepEqual(await names('Images', 'readme'), ['Readme', 'readme.txt']);
  assert.deepEqual(await names('Images', 'Readme'), ['Readme']);
  for (const flag of ['-i', '--case-insensitive']) assert.equal((await names(flag, 'Images', 'README')).length, 4);
  assert.deepEqual(await names('-b', 'images'), ['2018-Cropping_images.txt', '2018-Cropping_images_fig1.jpg']);
  assert.deepEqual(await names('-b', 'images', '-b', 'fig'), ['2018-Cropping_images_fig1.jpg']);
  assert.deepEqual(await names('--type', 'img', 'cropping'), ['2018-Cropping_images_fig1.jpg']);
  assert.deepEqual(await names('--basename', '[eé]conomie', '--type', 'doc'), [
    '2018-Economie.tex',
    '2019-Économie.md',
  ]);
  assert.deepEqual(await names('--basename', '[eé]conomie', '--type', 'doc', '/2018'), ['2018-Economie.tex']);
  assert.deepEqual((await lolcate('--info')).slice(0, 2), [
    'Config file:',
    `  ${box.path('home/.config/lolcate/config.toml')}`,
  ]);

  await lolcate('--create', '--db', 'music');
  lolcateConfig(box, 'music', ['~/Music']);
  assert.deepEqual(await lolcate('--update', '--db', 'music'), ['Updating music...']);
  assert.deepEqual(await names('--db', 'music', '--type', 'audio'), ['a.mp3']);
  box.write('home/Music/b.mp3');
  assert.deepEqual(await lolcate('--update', '--all'), ['Updating default...', 'Updating music...']);
  assert.equal((await lolcate('--all')).length, 12);
});

test("lolcate's own index answers the first search, and its exit codes hold", async (box) => {
  const config = lolcateConfig(box, 'default', [box.path('gone')]);
  const before = fs.readFileSync(config, 'utf8');
  const fails = async (args, cause) =>
    assert.match((await box.alcove(['as', 'lolcate', ...args], { code: 1 })).stderr, cause);
  await fails(['x'], /is empty/);
  box.write('home/.local/share/lolcate/default/db.lz4', lz4Frame(`${box.path('gone/kept')}\n`));
  await fails(['--create'], /already exists/);
  await fails(['--update'], /gone is not a folder/);
  await fails(['--db', 'nope', 'x'], /no database "nope"/);
  await fails(['(?=x)'], /look-around/);
  await fails(['--update', 'x'], /can't be used with/);
  await fails(['--info', '--all'], /can't be used with/);
  await fails(['--colour'], /unknown option/);
  assert.deepEqual(await linesAs(box, ['lolcate', 'kept']), [box.path('gone/kept')]);
  assert.deepEqual(await linesAs(box, ['lolcate', 'no such name']), []);
  assert.equal(fs.readFileSync(config, 'utf8'), before);
});

test.run();
