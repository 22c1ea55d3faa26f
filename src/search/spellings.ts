// A snapshot with folding 1 has `æ`, `ｕ` and `’` in its trigrams, where a later one has `ae`, `u` and `'`. It may be the only
// record of a disk, and is never rewritten. So a loose search asks it for each way in which a text could be spelled.
import { foldLetters, isAscii, respell, SPECIAL_SOURCE } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';

/** Each letter costs about eight look-ups, and this many letters rule out nearly all that more would. */
const MOST_LETTERS = 9;

/** How far above its ASCII character a full-width one lies. */
const FULL_WIDTH_OFFSET = 0xfee0;

/** Runs of characters that hold all other special ones. Ligatures such as `ﬁ` were spelled out by folding 1 already. */
const LATIN = [0xa0, 0x2bc] as const;
const QUOTES = [0x2018, 0x201d] as const;
const WIDE_SPACE = [0x3000, 0x3000] as const;
const HALF_WIDTH_KANA = [0xff61, 0xff9d] as const;

/** What stands in the index, and the plain text that it stands for. Both have folding 1. */
type Variant = [stored: string, plain: string];

let latinVariants: Variant[] | undefined;
let kanaVariants: Variant[] | undefined;

/**
 * What an index with folding 1 holds for any name that has this text, however the name spells it. The spellings double
 * with each letter, but those that end in the same two characters go on alike, so they share the rest of their need.
 */
export function needOfAnySpelling(text: string): Need {
  const plain = foldLetters(respell(text)).slice(0, MOST_LETTERS);
  const variants = variantsFor(plain);
  const shared = new Map<string, Need>();

  function needFrom(at: number, lastTwo: string): Need {
    if (at >= plain.length) return { all: [] };
    const key = `${at} ${lastTwo}`;
    const need = shared.get(key) ?? {
      any: stepsAt(plain, at, variants).map(([stored, next]): Need => {
        const spelled = lastTwo + stored;
        return { all: [spelled, needFrom(next, spelled.slice(-2))] };
      }),
    };
    shared.set(key, need);
    return need;
  }
  return needFrom(0, '');
}

/** What a name may have at this position of the text, and the position after it. */
function stepsAt(text: string, at: number, variants: Variant[]): [stored: string, next: number][] {
  const rest = text.slice(at);
  const letter = rest.charAt(0);
  const steps: [string, number][] = [[letter, at + 1]];
  if (letter > ' ' && letter <= '~')
    steps.push([String.fromCharCode(letter.charCodeAt(0) + FULL_WIDTH_OFFSET), at + 1]);
  for (const [stored, plain] of variants) {
    // The text may end or begin in the middle of a special letter, as `ero` does in `ærø`.
    if (rest.startsWith(plain) || plain.startsWith(rest)) steps.push([stored, at + plain.length]);
    else if (at === 0 && plain.endsWith(letter)) steps.push([stored, 1]);
  }
  return steps;
}

function variantsFor(text: string): Variant[] {
  latinVariants ??= variantsAmong([LATIN, QUOTES, WIDE_SPACE].flatMap(charactersIn));
  if (isAscii(text)) return latinVariants;
  kanaVariants ??= variantsAmong(charactersIn(HALF_WIDTH_KANA).flatMap((kana) => [kana, `${kana}ﾞ`, `${kana}ﾟ`]));
  return [...latinVariants, ...kanaVariants];
}

function charactersIn([first, last]: readonly [number, number]): string[] {
  return Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at));
}

function variantsAmong(candidates: string[]): Variant[] {
  const specials = candidates.join('').match(new RegExp(SPECIAL_SOURCE, 'g')) ?? [];
  return [...new Set(specials.map(foldLetters))]
    .map((stored): Variant => [stored, foldLetters(respell(stored))])
    .filter(([stored, plain]) => stored !== plain);
}
