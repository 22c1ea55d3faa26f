// A snapshot with folding 1 has `æ`, `ｕ` and `’` in its trigrams, where a later one has `ae`, `u` and `'`. It may be the only
// record of a disk, and is never rewritten. So a loose search asks it for each way in which a text could be spelled.
import { foldLetters, respell, SPECIAL_SOURCE } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';

/** The spellings multiply with each letter, so a long text is looked up in a few short pieces. */
const PIECE_LENGTH = 6;
const MOST_PIECES = 3;
const MOST_SPELLINGS = 200;
const TRIGRAM = 3;

/** The first and last code of each run of characters that holds special ones. */
const RANGES = [
  [0xa0, 0x2bc],
  [0x2018, 0x201d],
  [0x3000, 0x3000],
  [0xff01, 0xff9d],
] as const;

/** What stands in the index, and the plain text that it stands for. Both have folding 1. */
type Variant = [stored: string, plain: string];

let variants: Variant[] | undefined;

/** What an index with folding 1 holds for any name that has this text, however the name spells it. */
export function needOfAnySpelling(text: string): Need {
  const plain = foldLetters(respell(text));
  const all: Need[] = [];
  for (let start = 0; start + TRIGRAM <= plain.length && all.length < MOST_PIECES;) {
    let piece = plain.slice(start, start + PIECE_LENGTH);
    let any = spellingsOf(piece);
    while (any.length > MOST_SPELLINGS && piece.length > TRIGRAM) {
      piece = piece.slice(0, -1);
      any = spellingsOf(piece);
    }
    all.push({ any });
    // The pieces overlap, so that no trigram is missed.
    start += piece.length - (TRIGRAM - 1);
  }
  return { all };
}

/** A piece may begin or end in the middle of a special letter, as `ero` does in `ærø`. */
function spellingsOf(piece: string): string[] {
  variants ??= listVariants();
  // The spellings of what follows each position, filled in from the end.
  const from: string[][] = [];
  from[piece.length] = [''];
  const before = (first: string, next: number): string[] => (from[next] ?? ['']).map((rest) => first + rest);
  for (let at = piece.length - 1; at >= 0; at--) {
    const rest = piece.slice(at);
    const spellings = before(rest.charAt(0), at + 1);
    for (const [stored, plain] of variants) {
      if (rest.startsWith(plain) || plain.startsWith(rest)) spellings.push(...before(stored, at + plain.length));
      else if (at === 0 && plain.endsWith(rest.charAt(0))) spellings.push(...before(stored, 1));
    }
    from[at] = spellings;
  }
  return from[0] ?? [];
}

function listVariants(): Variant[] {
  const characters = RANGES.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at)),
  );
  const kana = characters.filter((character) => character >= 'ｦ');
  const candidates = [...characters, ...kana.flatMap((letter) => [`${letter}ﾞ`, `${letter}ﾟ`])].join('');
  const specials = candidates.match(new RegExp(SPECIAL_SOURCE, 'g')) ?? [];
  // Folding them all in one call is several times quicker.
  const stored = [...new Set(foldLetters(specials.join('\0')).split('\0'))];
  const plain = foldLetters(respell(stored.join('\0'))).split('\0');
  return stored.map((each, at): Variant => [each, plain[at] ?? each]).filter(([each, spelled]) => each !== spelled);
}
