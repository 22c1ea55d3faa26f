// A music library that is made up, for the rows that need many tags and open no track.
const GENRES = 'Rock Jazz Pop Blues Soul Folk Metal Classical Électronique Reggae Country Punk'.split(' ');
const WORDS = 'love night blue river été heart road fire rain moon song little time dream girl home über light'.split(
  ' ',
);

/** Albums of ten tracks and artists of five albums, the same each time. Nearly every title and length is distinct. */
export function madeUpTracks(total) {
  let state = 1;
  const below = (count) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const phrase = (length) => Array.from({ length }, () => WORDS[below(WORDS.length)]).join(' ');
  const tracks = [];
  for (let number = 0; tracks.length < total; number++) {
    const artist = [`${phrase(2)} ${number}`];
    for (let nth = 1; nth <= 5; nth++) {
      const genre = [...new Set([GENRES[below(GENRES.length)], GENRES[below(2)]])].slice(0, below(4) ? 1 : 2);
      const album = { artist, albumartist: artist, album: `${phrase(2)} ${nth}`, genre, year: 1940 + below(85) };
      for (let track = 1; track <= 10; track++) {
        const fields = { ...album, title: phrase(5), track, duration: 90 + below(400_000) / 1000, bitrate: below(1e6) };
        const path = `/music/${artist}/${album.album}/${String(track).padStart(2, '0')} ${fields.title}.flac`;
        tracks.push({ path, size: below(5e7), mtime: 1.6e9 + below(1e8), inode: tracks.length, fields });
      }
    }
  }
  return tracks;
}
