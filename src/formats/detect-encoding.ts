// Guesses the encoding of text that does not say it. The detector takes a tenth of a second to load, so only text that
// is not UTF-8 gets as far as that.
import { isAscii, isUtf8 } from 'node:buffer';
import { decodeAs, encodingNamed, loadPackage, type TextEncoding, WESTERN } from './encodings.ts';

/** The encodings that are considered, the most widely used first. The detector knows each by this name. */
const LEGACY_ENCODINGS = [
  WESTERN,
  'windows-1251',
  'windows-1250',
  'cp932',
  'gb18030',
  'big5',
  'cp949',
  'koi8-r',
  'cp866',
  'iso-8859-2',
  'euc-jp',
  'windows-1253',
  'windows-1254',
  'windows-1255',
  'windows-1256',
  'windows-1257',
  'cp874',
];

/** The code pages of MS-DOS, in which Windows writes the names in a zip. */
const DOS_ENCODINGS = ['cp437', 'cp850', 'cp852'];

const SAMPLE_BYTES = 16 * 1024;
const MAX_WORD = 200;
/** With fewer bytes beyond ASCII than this, a guess at another script is never sure. */
const ENOUGH_BYTES = 12;
/** The best reading is sure if it scores this many times as much as any other. */
const CLEAR_LEAD = 1.5;
/** The usual encoding is far more likely than any other, so another must score this many times as much to replace it. */
const USUAL_ADVANTAGE = 2;

/** About what the detector gives to a few words that it recognises. */
const KATAKANA_SCORE = 0.3;

/** A run of letters and digits. It includes the ASCII that can be the second byte of a Japanese or Chinese character. */
const WORD = /[0-9@-~\x80-\xff]+/g;

export interface Guess {
  /** The likeliest comes first. No two of them read the sample alike. */
  candidates: [TextEncoding, ...TextEncoding[]];
  isSure: boolean;
}

/** Collects the words of a text that are not ASCII. Only they tell encodings apart, and a large file may have few. */
export class TextSample {
  readonly #legacyWords = new Set<string>();
  #sampleBytes = 0;
  #utf8Words = 0;
  #otherWords = 0;
  #hasWesternUtf8 = false;

  /** A piece must not end in the middle of a UTF-8 character. */
  add(piece: Buffer): void {
    if (isAscii(piece)) return;
    const isValid = isUtf8(piece);
    // This much UTF-8 is proof enough, and counting the rest would slow down every large file.
    if (isValid && this.#utf8Words > 1000 + this.#otherWords) return;
    for (const [word] of piece.toString('latin1').matchAll(WORD)) {
      if (!/[\x80-\xff]/.test(word)) continue;
      if (isValid || isUtf8(Buffer.from(word, 'latin1'))) {
        this.#utf8Words++;
        this.#hasWesternUtf8 ||= /\xc3[\x80-\xbf]|\xe2\x80/.test(word);
      } else if (isDamagedUtf8(word)) {
        this.#utf8Words++;
        this.#addLegacyWord(word);
      } else {
        this.#addLegacyWord(word);
      }
    }
  }

  #addLegacyWord(word: string): void {
    this.#otherWords++;
    if (this.#sampleBytes >= SAMPLE_BYTES) return;
    const firstHighByte = word.search(/[\x80-\xff]/);
    const start = Math.max(0, firstHighByte - MAX_WORD / 2);
    const kept = word.slice(start, firstHighByte + MAX_WORD);
    if (!this.#legacyWords.has(kept)) this.#sampleBytes += kept.length;
    this.#legacyWords.add(kept);
  }

  get isAscii(): boolean {
    return this.#utf8Words === 0 && this.#otherWords === 0;
  }

  get isUtf8(): boolean {
    return this.#otherWords === 0;
  }

  /** The first word that is not UTF-8, as an encoding reads it. It lets a user see whether a guess is right. */
  example(encoding: TextEncoding): string {
    const [first = ''] = this.#legacyWords;
    return decodeAs(Buffer.from(first, 'latin1'), encoding).slice(0, 40);
  }

  /** `origin` is `dos` for the names in a zip. */
  guess(origin: 'windows' | 'dos' = 'windows'): Guess {
    if (this.isUtf8) return { candidates: ['utf-8'], isSure: true };
    const words = Buffer.from(`${[...this.#legacyWords].join(' ')} `, 'latin1');
    const legacy = rank(words, origin === 'dos' ? [...DOS_ENCODINGS, ...LEGACY_ENCODINGS] : LEGACY_ENCODINGS);
    const isMostlyUtf8 = this.#utf8Words >= this.#otherWords;
    const isWesternMix = this.#hasWesternUtf8 && legacy.candidates[0] === WESTERN;
    if (isMostlyUtf8 || isWesternMix) return { candidates: ['utf-8', ...legacy.candidates], isSure: false };
    return legacy;
  }
}

/** Whether a word is UTF-8 but for one character. Legacy text does not have several long sequences by chance. */
function isDamagedUtf8(word: string): boolean {
  const characters = Buffer.from(word, 'latin1').toString('utf8');
  const spoiled = characters.match(/\ufffd+/g)?.join('').length ?? 0;
  const whole = characters.match(/[^\0-\x7f\ufffd]/g)?.length ?? 0;
  return whole >= 3 * spoiled;
}

/** The first of `encodings` is the usual one. */
function rank(words: Buffer, encodings: string[]): Guess {
  const detector = loadPackage('jschardet') as typeof import('jschardet');
  const scores = new Map<string, number>();
  for (const { encoding, confidence } of detector.detectAll(words, {
    minimumThreshold: 0,
    detectEncodings: encodings,
  })) {
    const known = encodingNamed(encoding ?? '');
    if (known === undefined) continue;
    const text = decodeAs(words, known);
    scores.set(text, Math.max(confidence, scores.get(text) ?? 0));
  }

  // The detector rules out Japanese that is nearly all katakana, as the names of games and genres often are.
  for (const encoding of ['shift_jis', 'euc-jp']) {
    const text = decodeAs(words, encoding);
    if (isMostlyKatakana(text)) scores.set(text, Math.max(KATAKANA_SCORE, scores.get(text) ?? 0));
  }

  // Encodings that give the same text are one reading, which goes by the name of the most widely used.
  const readings: { encoding: TextEncoding; text: string; score: number }[] = [];
  for (const name of encodings) {
    const encoding = encodingNamed(name) ?? name;
    const text = decodeAs(words, encoding);
    const isPossible = scores.has(text) || !text.includes('\ufffd') || readings.length === 0;
    if (!isPossible || readings.some((reading) => reading.text === text)) continue;
    const weight = readings.length === 0 ? USUAL_ADVANTAGE : 1;
    readings.push({ encoding, text, score: (scores.get(text) ?? 0) * weight * plausibility(text) });
  }
  const usual = readings[0];
  const [best, ...others] = readings.toSorted((a, b) => b.score - a.score);
  if (!best) return { candidates: [WESTERN], isSure: false };
  const hasEnough = words.filter((byte) => byte >= 0x80).length >= ENOUGH_BYTES;
  const looksRight =
    best === usual
      ? oddShare(best.text) === 0 && !RARE_IN_THE_WEST.test(best.text)
      : hasEnough && oddShare(best.text) < 0.2;
  const leads = best.score > (others[0]?.score ?? 0) * CLEAR_LEAD;
  return { candidates: [best.encoding, ...others.map((other) => other.encoding)], isSure: looksRight && leads };
}

function isMostlyKatakana(text: string): boolean {
  const inWords = text.match(/[ァ-ヶー]{3,}/g)?.join('').length ?? 0;
  const beyondAscii = text.replace(/[\0-\x7f]/g, '').length;
  return inWords > beyondAscii / 2 && !text.includes('\ufffd');
}

/** What Polish, Czech, Croatian, Hungarian and Turkish letters become when they are read as Western ones. */
const RARE_IN_THE_WEST = /[ðþýÐÞÝ]|œ(?![ui])|õ(?!e)|(?<![oer])û|ì\p{L}|ù\p{L}/u;

/** What a wrong reading has and real words seldom do. The detector counts pairs of bytes, and misses these in short texts. */
const ODD_SPELLING = new RegExp(
  [
    // A control character, a piece of a drawn box, or no character at all.
    /[\x80-\x9f\u2500-\u259f\ue000-\uf8ff\ufffd]/u,
    // Two alphabets in one word.
    /[A-Za-z][\u0370-\u06ff\u0e00-\u0e7f]|[\u0370-\u06ff\u0e00-\u0e7f][A-Za-z]/u,
    // One Chinese or Korean character, or half-width kana, that joins Latin small letters.
    /[a-z][\u3400-\ud7ff\uff61-\uff9f](?![^\0-\x7f])|(?<![^\0-\x7f])[\u3400-\ud7ff\uff61-\uff9f][a-z]/u,
    // What the first bytes of Japanese characters, and the last letters of Italian words, become.
    /[ƒ‚†‡ˆ‰˜]\S|ŕ$/u,
    // Nothing but accented letters and signs.
    /[\xa1-\u024f]{5}/u,
    // A sign in the middle of a word.
    /\p{L}[\xa1-\xac\xaf-\xb3\xb6\xb8\xb9\xbb-\xbf]\p{Ll}|^[ªº¹³]\p{L}/u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'u',
);

function oddShare(text: string): number {
  const words = text.trim().split(' ');
  return words.filter((word) => ODD_SPELLING.test(word)).length / words.length;
}

/** From 1 if no word is spelled oddly, down to nearly 0 if all are. Even one odd word among many counts. */
function plausibility(text: string): number {
  const share = oddShare(text);
  return share === 0 ? 1 : Math.max(0.05, 0.7 * (1 - share) ** 3);
}
