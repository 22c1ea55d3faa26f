// The dates of 10,000 photos. Each is a JPEG with a camera's usual tags, made as long as a real one by a hole at its end.
import fs from 'node:fs';
import { join } from 'node:path';
import { fieldsOf, picture } from '../../test/support/media.js';
import { cached } from '../corpus.js';

const PHOTOS = Number(process.env.MEDIA_FILES ?? 10_000);
const PLACEHOLDER = '1999:09:09 09:09:09';

async function build(root) {
  const exposure = { ExposureTime: '1/250', FNumber: '56/10', ISOSpeedRatings: '200', FocalLength: '35/1' };
  const template = await picture(1200, 800)
    .withExif({
      IFD0: { Make: 'Canon', Model: 'Canon EOS 5D', Software: 'Firmware 1.1' },
      IFD2: { DateTimeOriginal: PLACEHOLDER, LensModel: 'EF 35mm', ...exposure },
    })
    .jpeg()
    .toBuffer();
  const at = template.indexOf(PLACEHOLDER);
  for (let n = 0; n < PHOTOS; n++) {
    const taken = new Date(Date.UTC(2005, 0, 1) + n * 50_000_000).toISOString();
    template.write(taken.slice(0, 19).replaceAll('-', ':').replace('T', ' '), at);
    const folder = join(root, taken.slice(0, 4), taken.slice(5, 7));
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, `IMG_${n}.JPG`), template);
    fs.truncateSync(join(folder, `IMG_${n}.JPG`), 4_000_000);
  }
  return PHOTOS;
}

export default {
  peers: { exiftool: 'libimage-exiftool-perl' },
  async run(bench) {
    const { path } = await cached(`photos-${PHOTOS}`, build);
    bench.declare('Database', 'photos', { dirs: [path], media: true });
    // exiftool is quicker when it is asked for just this tag.
    const theirs = ['exiftool', '-r', '-fast', '-T', '-FilePath', '-DateTimeOriginal', path];
    await bench.compare({
      work: `dates of ${PHOTOS.toLocaleString('en')} photos`,
      against: 'exiftool -r -fast',
      target: 0.3,
      ours: bench.command('apply'),
      theirs,
      before: (side) => side === 'ours' && fs.rmSync(bench.paths.data, { recursive: true, force: true }),
      runs: 1,
    });
    const ours = Object.entries(fieldsOf(bench, 'Database', 'photos')).map(
      ([file, { taken }]) => `${file}\t${taken.replaceAll('-', ':').replace('T', ' ')}`,
    );
    const lines = (await bench.run(theirs[0], theirs.slice(1))).stdout.trim().split('\n');
    if (ours.length !== PHOTOS || ours.sort().join() !== lines.sort().join()) throw new Error('the dates differ');
  },
};
