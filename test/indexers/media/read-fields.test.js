import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { mediaKindOf } from '../../../src/indexers/media/kinds.ts';
import { MAX_READ_BYTES } from '../../../src/indexers/media/media-file.ts';
import { readFields } from '../../../src/indexers/media/read-fields.ts';
import { cameraFrom, takenFrom } from '../../../src/indexers/media/tag-values.ts';
import { ffmpeg, FILM, mp3, photo, picture, tagged, TONE } from '../../support/media.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

const skip = without.programs('ffmpeg', 'exiftool', 'heif-enc');

/** Bytes that look random, and are the same in every run. */
const noise = (length) => createHash('shake256', { outputLength: length }).digest();

const bytesRead = () => Number(/rchar: (\d+)/.exec(fs.readFileSync('/proc/self/io', 'utf8'))[1]);

test(
  'each audio format gives the tags that ffmpeg wrote, and its length',
  async (box) => {
    const tags = { title: 'Só Whät 東京', artist: 'AC/DC', album_artist: 'This / That', album: 'Kind', genre: 'Jazz' };
    const all = tagged({ ...tags, date: '1959-08-17', track: '3/9', disc: '2/2' });
    const outputs = {
      'v3.mp3': ['-id3v2_version', '3'],
      'v4.mp3': ['-id3v2_version', '4'],
      'a.flac': [],
      'a.ogg': [],
      'a.opus': [],
      'a.oga': ['-c:a', 'flac'],
      'a.m4a': [],
      'flac-in-disguise.mp3': ['-f', 'flac'],
    };
    ffmpeg(TONE, ...Object.entries(outputs).map(([name, flags]) => [...all, ...flags, box.path(name)]));
    for (const name of Object.keys(outputs)) {
      const { duration, bitrate, ...fields } = (await readFields(box.path(name))).fields;
      const lists = { artist: ['AC/DC'], albumartist: ['This / That'], genre: ['Jazz'] };
      assert.deepEqual(fields, { title: tags.title, album: 'Kind', ...lists, year: 1959, track: 3, disc: 2 }, name);
      assert.ok(Math.abs(duration - 2) < 0.1 && bitrate > 10_000, `${name}: ${duration} s at ${bitrate}`);
    }
  },
  { skip },
);

test(
  'ID3v1 is read from the tail, and a tag with several values gives them all',
  async (box) => {
    const padded = (text, length) => Buffer.from(text.padEnd(length, '\0'), 'latin1');
    const tail = [padded('TAGCafé', 33), padded('Band', 30), padded('LP', 30), padded('1971', 33), Buffer.from([7, 8])];
    const { fields } = await readFields(box.write('v1.mp3', Buffer.concat([mp3({}).subarray(10), ...tail])));
    assert.deepEqual([fields.title, fields.artist, fields.year, fields.track], ['Café', ['Band'], 1971, 7]);
    assert.deepEqual(fields.genre, ['Jazz']);

    const utf8 = (text) => Buffer.from(text.padEnd(30, '\0')).subarray(0, 30);
    const texts = [Buffer.from('TAG'), utf8('Voilà'), utf8('Кино'), utf8(`x${'é'.repeat(20)}`), ...tail.slice(3)];
    const modern = (await readFields(box.write('utf8.mp3', Buffer.concat([mp3({}).subarray(10), ...texts])))).fields;
    assert.deepEqual([modern.title, modern.artist, modern.album], ['Voilà', ['Кино'], `x${'é'.repeat(14)}`]);

    const several = await readFields(box.write('v4.mp3', mp3({ TPE1: 'A\0B', TCON: 'Jazz\0Soul; Funk' })));
    assert.deepEqual(several.fields.artist, ['A', 'B']);
    assert.deepEqual(several.fields.genre, ['Jazz', 'Soul', 'Funk']);
  },
  { skip },
);

test(
  'each photo format gives the date, camera and size that exiftool gives, and no position',
  async (box) => {
    const large = () => picture().composite([{ input: noise(360_000), raw: { width: 400, height: 300, channels: 3 } }]);
    await large().toFile(box.path('a.jpg'));
    await large().toFile(box.path('a.png'));
    await large().webp({ lossless: true }).toFile(box.path('a.webp'));
    await large().tiff({ compression: 'lzw' }).toFile(box.path('a.tif'));
    execFileSync('heif-enc', ['-p', 'preset=ultrafast', '-q', '90', box.path('a.png'), '-o', box.path('a.heic')]);
    const names = ['a.jpg', 'a.png', 'a.webp', 'a.tif', 'a.heic'];
    const tags = ['-EXIF:DateTimeOriginal=2019:07:14 10:22:33', '-Make=Apple', '-Model=iPhone 8', '-GPSLatitude=51.5'];
    await box.run('exiftool', ['-overwrite_original', ...tags, ...names]);
    const expected = { taken: '2019-07-14T10:22:33', camera: 'Apple iPhone 8', width: 600, height: 400 };
    for (const name of names) assert.deepEqual([name, await readFields(box.path(name))], [name, { fields: expected }]);

    await picture().toFile(box.path('xmp.jpg'));
    await box.run('exiftool', ['-XMP:DateTimeOriginal=1988:02:03 04:05:06+09:00', 'xmp.jpg']);
    assert.equal((await readFields(box.path('xmp.jpg'))).fields.taken, '1988-02-03T04:05:06');
    await picture().toFile(box.path('plain.webp'));
    assert.deepEqual(await readFields(box.path('plain.webp')), { fields: { width: 600, height: 400 } });
  },
  { skip },
);

test('a raw file has the size of its largest picture, wherever that is listed', async (box) => {
  const directory = (tags) => {
    const bytes = Buffer.alloc(6 + 12 * tags.length);
    bytes.writeUInt16LE(tags.length);
    for (const [at, [tag, value]] of tags.entries())
      bytes.set(new Uint8Array(Uint32Array.of(tag + 4 * 65_536, 1, value).buffer), 2 + 12 * at);
    return bytes;
  };
  const [WIDTH, HEIGHT, SUBDIRECTORY, FAR] = [0x100, 0x101, 0x14a, 2_000_000];
  const raw = Buffer.alloc(FAR + 100);
  raw.write('II*\0\x08');
  raw.set(
    directory([
      [WIDTH, 160],
      [HEIGHT, 120],
      [SUBDIRECTORY, FAR],
    ]),
    8,
  );
  raw.set(
    directory([
      [WIDTH, 6016],
      [HEIGHT, 4000],
    ]),
    FAR,
  );
  assert.deepEqual(await readFields(box.write('a.nef', raw)), { fields: { width: 6016, height: 4000 } });
});

test(
  'each video format gives its length and size',
  async (box) => {
    const names = ['a.mp4', 'a.mkv', 'a.mov', 'a.avi'];
    const tags = tagged({ title: 'Holiday', creation_time: '2021-03-04T05:06:07Z', location: '+51.5-000.1/' });
    ffmpeg(FILM, ...names.map((name) => [...tags, '-c:v', 'mpeg4', box.path(name)]));
    for (const name of names) {
      const { fields } = await readFields(box.path(name));
      assert.deepEqual([fields.title, fields.duration, fields.width, fields.height], ['Holiday', 1, 320, 180], name);
      if (name !== 'a.avi') assert.equal(fields.taken, '2021-03-04T05:06:07', name);
      assert.doesNotMatch(JSON.stringify(fields), /51\.5/);
    }
  },
  { skip },
);

test(
  'only the head and the tail of a long file are read',
  async (box) => {
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      'anoisesrc=duration=30:seed=1',
      '-q:a',
      '10',
      '-page_duration',
      '100000',
      box.path('long.ogg'),
    );
    fs.truncateSync(box.write('huge.mp3', mp3({ TIT2: 'Long' })), 2 ** 36);
    fs.truncateSync(box.write('huge.jpg', await photo('2001:02:03 04:05:06')), 2 ** 36);
    const expected = { 'long.ogg': ['duration', 30], 'huge.mp3': ['title', 'Long'], 'huge.jpg': ['width', 600] };
    for (const [name, [field, value]] of Object.entries(expected)) {
      // The first reading loads the library.
      await readFields(box.path(name));
      const before = bytesRead();
      assert.equal((await readFields(box.path(name))).fields[field], value);
      assert.ok(bytesRead() - before < fs.statSync(box.path('long.ogg')).size / 2, name);
    }
  },
  { skip },
);

test(
  'a file that is not what its name says is broken, at a bounded cost, and a missing one is only unreadable',
  async (box) => {
    for (const extension of ['mp3', 'flac', 'ogg', 'm4a', 'wav', 'jpg', 'png', 'heic', 'cr2', 'mp4', 'mkv']) {
      fs.truncateSync(box.write(`zeros.${extension}`), 2 ** 36);
      box.write(`empty.${extension}`);
      box.write(`text.${extension}`, '<html>404 Not Found</html>\n'.repeat(40));
      box.write(`noise.${extension}`, noise(300_000));
      for (const sort of ['zeros', 'empty', 'text', 'noise']) {
        const before = bytesRead();
        const reading = await readFields(box.path(`${sort}.${extension}`));
        assert.ok(reading.broken, `${sort}.${extension} gave ${JSON.stringify(reading)}`);
        assert.ok(bytesRead() - before < MAX_READ_BYTES * 1.2);
      }
    }
    await box.run('mkfifo', ['pipe.mp3']);
    for (const name of ['pipe.mp3', 'gone.mp3']) assert.ok((await readFields(box.path(name))).unreadable, name);
  },
  { skip },
);

test(
  'a file that is cut or has wrong bytes gives fields or a cause, and never an error',
  async (box) => {
    const sound = { mp3: mp3({ TIT2: 'A', TPE1: 'B' }), jpg: await photo('2001:02:03 04:05:06') };
    const damage = fc.tuple(fc.constantFrom('mp3', 'jpg'), fc.nat(3000), fc.array(fc.tuple(fc.nat(400), fc.nat(255))));
    const property = fc.asyncProperty(damage, async ([extension, length, edits]) => {
      const bytes = Buffer.from(sound[extension].subarray(0, length));
      for (const [at, value] of edits) bytes[at] = value;
      const { fields, broken } = await readFields(box.write(`a.${extension}`, bytes));
      assert.ok(fields ?? broken);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  },
  { skip },
);

test('names, dates and cameras are taken as people have them', () => {
  const kinds = ['a/B.MP3', 'x.JPEG', 'v.mkv', 'a/._b.mp3', 'main.ts', 'mp3', 'a.mp3/notes'].map(mediaKindOf);
  assert.deepEqual(kinds, ['audio', 'photo', 'video', undefined, undefined, undefined, undefined]);
  const dates = ['0000:00:00 00:00:00', '    :  :     :  :  ', '2019:13:40 00:00:00', '2019-07-14'].map(takenFrom);
  assert.deepEqual(dates, [undefined, undefined, undefined, '2019-07-14T00:00:00']);
  assert.equal(cameraFrom('NIKON CORPORATION', 'NIKON D70'), 'NIKON D70');
  assert.equal(cameraFrom('OLYMPUS IMAGING CORP.  ', 'E-P1 '), 'OLYMPUS E-P1');
});

test.run();
