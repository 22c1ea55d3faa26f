import fs from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { readThumbnailState, thumbnailFile, thumbnailKey } from '../../src/store/thumbnails.ts';
import { apply, entriesOf, headOf, thumbnailOf } from '../support/catalogs.js';
import { statusOf } from '../support/machine.js';
import { ffmpeg, FILM, mp3, photo, picture, tagged, TONE } from '../support/media.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const skip = without.programs('ffmpeg', 'heif-enc', 'heif-thumbnailer');

const madeBy = ({ changes }) => Number(/(\d+) made now/.exec(JSON.stringify(changes))[1]);

async function thumbnails(box) {
  const entries = await entriesOf(box, 'disk');
  const pairs = entries.map((entry) => [entry.path, thumbnailOf(headOf(box, 'disk'), entry)]);
  return Object.fromEntries(pairs.filter(([, bytes]) => bytes));
}

/** A picture's size, and the colour of its top right corner. */
async function lookOf(bytes) {
  const { data, info } = await sharp(bytes).raw().toBuffer({ resolveWithObject: true });
  const [red, , blue] = data.subarray((info.width - 1) * info.channels);
  return `${info.width}x${info.height} ${red > blue ? 'red' : 'blue'}`;
}

test(
  'photos, covers and videos get small upright pictures, by their contents and outside the export',
  async (box) => {
    box.write('disk/wide\udce9.jpg', await photo('2019:07:14 10:22:33'));
    const turned = await photo('2019:07:14 10:22:34', { orientation: 6 });
    box.write('disk/turned.jpg', turned);
    // A raw file: a TIFF directory that says how it is turned, and a preview that does not.
    const header = Buffer.from('49492a0008000000' + '0100' + '120103000100000006000000' + '00000000', 'hex');
    box.write('disk/turned.nef', Buffer.concat([header, await picture().jpeg().toBuffer()]));
    await picture(300, 300).toFile(box.path('cover.png'));
    await box.run('heif-enc', ['-p', 'preset=ultrafast', 'cover.png', '-o', 'disk/phone.heic']);
    const track = (name) => [
      '-map',
      '0',
      '-map',
      '1',
      '-c:v',
      'copy',
      ...tagged({ title: name }),
      box.path(`disk/${name}`),
    ];
    const film = ['-map', '2', '-c:v', 'mpeg4', box.path('disk/film.mp4')];
    ffmpeg(TONE, '-i', box.path('cover.png'), FILM, track('1.mp3'), track('2.mp3'), film);
    box.write('disk/no-cover.mp3', mp3({ TIT2: 'A' }));
    box.write('disk/broken.jpg', 'not a picture');
    box.write('disk/playlist.mp4', "ffconcat version 1.0\nfile 'film.mp4'\n");
    const spec = { source: box.path('disk'), hash: 'md5', export: '../disk.jsonl' };
    box.declare('Catalog', 'disk', spec);
    await apply(box);
    box.declare('Catalog', 'disk', { ...spec, thumbnails: true });
    assert.deepEqual((await apply(box)).actions, ['make thumbnails']);

    const { 'film.mp4': frame, ...stills } = await thumbnails(box);
    const looks = await Promise.all(Object.entries(stills).map(async ([path, bytes]) => [path, await lookOf(bytes)]));
    assert.deepEqual(Object.fromEntries(looks), {
      '1.mp3': '256x256 blue',
      '2.mp3': '256x256 blue',
      'phone.heic': '256x256 blue',
      'turned.jpg': '171x256 red',
      'turned.nef': '171x256 red',
      'wide\udce9.jpg': '256x171 blue',
    });
    assert.match(await lookOf(frame), /^256x144/);
    assert.equal((await sharp(stills['turned.jpg']).metadata()).exif, undefined);
    const { folder } = headOf(box, 'disk');
    const fileOf = async (path) =>
      thumbnailFile(folder, thumbnailKey((await entriesOf(box, 'disk')).find((entry) => entry.path === path)));
    assert.equal(fs.statSync(await fileOf('1.mp3')).nlink, 2);

    // A copy has its picture already, and one that a power cut has torn is made again.
    box.write('disk/copy.jpg', turned);
    fs.truncateSync(await fileOf('film.mp4'), 20);
    assert.equal((await thumbnails(box))['film.mp4'], undefined);
    assert.equal(madeBy(await box.json(['update'])), 1);
    assert.deepEqual((await thumbnails(box))['copy.jpg'], stills['turned.jpg']);

    box.declare('Catalog', 'disk', { ...spec, thumbnails: true, thumbnailLimit: '1K' });
    await apply(box);
    assert.match(JSON.stringify(await statusOf(box, 'disk')), /no thumbnail for \d files?: the limit of 1\.0K/);
    assert.ok(readThumbnailState(folder).size <= 1024);
    box.declare('Catalog', 'disk', { ...spec, thumbnails: false });
    await apply(box);
    assert.deepEqual(await thumbnails(box), {});
  },
  { skip },
);

test('a thumbnail goes when no kept scan has its file', async (box) => {
  for (const name of ['a', 'b', 'c']) box.write(`disk/${name}.jpg`, await photo('2019:07:14 10:22:33'));
  box.declare('Catalog', 'disk', { source: box.path('disk'), thumbnails: true, keep: 1 });
  await apply(box);
  const [first] = await entriesOf(box, 'disk');
  fs.rmSync(box.path('disk/a.jpg'));
  await box.alcove(['update']);
  assert.ok(thumbnailOf(headOf(box, 'disk'), first));
  box.write('disk/d.txt');
  await box.alcove(['update']);
  assert.equal(thumbnailOf(headOf(box, 'disk'), first), undefined);
});

test('without sharp all else works, and doctor says what is missing', async (box) => {
  const root = join(dirname(ALCOVE), '../..');
  const modules = fs.realpathSync(join(root, 'node_modules'));
  fs.cpSync(join(root, 'dist'), box.path('alcove/dist'), { recursive: true });
  fs.cpSync(join(root, 'package.json'), box.path('alcove/package.json'));
  box.mkdir('alcove/node_modules');
  for (const name of fs.readdirSync(modules).filter((each) => each !== 'sharp'))
    fs.symlinkSync(join(modules, name), box.path('alcove/node_modules', name));
  const json = async (command) =>
    JSON.parse(
      (await box.run(process.execPath, ['alcove/dist/bin/alcove.cjs', command, '--json'], { code: 'any' })).stdout,
    );
  box.write('disk/a.jpg', await photo('2019:07:14 10:22:33'));
  box.declare('Catalog', 'disk', { source: box.path('disk'), media: true, thumbnails: true });
  const { changes, errors } = await json('apply');
  assert.deepEqual([changes.map(({ action }) => action), errors], [['scan', 'read media'], []]);
  assert.match(JSON.stringify(await json('status')), /sharp is not installed/);
  assert.equal((await json('doctor')).checks.find(({ name }) => name === 'sharp').state, 'optional');
});

test.run();
