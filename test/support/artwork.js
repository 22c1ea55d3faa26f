// Drawn pictures that stand in for photos and album covers. The same number always gives the same picture.
import sharp from 'sharp';

/** The sky's top and bottom, the sun, and the farthest and nearest hills. */
const PALETTES = [
  ['#2b5f9e', '#f7c59f', '#fff3d6', '#7d8fb3', '#1d2f4f'],
  ['#58a6dc', '#e3f3fb', '#ffffff', '#86b8a2', '#1f5a3c'],
  ['#4a2f6b', '#f4845f', '#ffd98a', '#a1527a', '#2a1838'],
  ['#0d1b3a', '#3f6f94', '#eef3ff', '#2f5575', '#08131f'],
  ['#7fc4d8', '#fbeccb', '#fffaf0', '#e0b070', '#94532a'],
  ['#9db4c4', '#eef1ee', '#ffffff', '#9aaeb0', '#33494d'],
  ['#1f8fb8', '#c8f0ee', '#fffbe0', '#4fb3bf', '#0b4f6c'],
];

function randomNumbers(seed) {
  let state = seed * 7919 + 104_729;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** A JPEG of hills under a sky. `taken` is as Exif writes it: `2019:07:14 18:30:00`. */
export function landscape(number, taken) {
  const random = randomNumbers(number);
  const [top, horizon, sun, far, near] = PALETTES[number % PALETTES.length];
  const hills = [0, 1, 2, 3].map((layer) => {
    const heightAt = () => 290 + layer * 75 - random() * (130 - layer * 25);
    const ridge = Array.from({ length: 10 }, (_, step) => `${step * 100},${heightAt()}`);
    const points = `0,600 ${ridge.join(' ')} 900,600`;
    return `<polygon points="${points}" fill="${far}"/><polygon points="${points}" fill="${near}" opacity="${layer / 3}"/>`;
  });
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="900" height="600">
    <linearGradient id="sky" x2="0" y2="0.55"><stop stop-color="${top}"/><stop offset="1" stop-color="${horizon}"/></linearGradient>
    <rect width="900" height="600" fill="url(#sky)"/>
    <circle cx="${250 + random() * 400}" cy="${90 + random() * 90}" r="${30 + random() * 25}" fill="${sun}"/>
    ${hills.join('')}</svg>`;
  const exif = { IFD0: { Make: 'Canon', Model: 'Canon EOS 5D' }, IFD2: { DateTimeOriginal: taken } };
  return sharp(Buffer.from(drawing)).withExif(exif).jpeg().toBuffer();
}

/** A square JPEG of rings. */
export function cover(number) {
  const random = randomNumbers(number);
  const colours = PALETTES[number % PALETTES.length];
  const [x, y] = [100 + random() * 100, 100 + random() * 100];
  const rings = colours.map((colour, at) => `<circle cx="${x}" cy="${y}" r="${170 - at * 35}" fill="${colour}"/>`);
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="300">
    <rect width="300" height="300" fill="${colours[4]}"/>${rings.join('')}</svg>`;
  return sharp(Buffer.from(drawing)).jpeg().toBuffer();
}
