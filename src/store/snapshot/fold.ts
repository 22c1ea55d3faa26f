// Takes away the differences between names that a search may ignore.

/** Which folding the trigrams of a new snapshot are made with. A head that names none has folding 1. */
export const FOLDING = 2;

const STROKED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ı: 'i', Ø: 'O', Ł: 'L', Đ: 'D', Ħ: 'H' };

/** The plain spellings that Unicode's compatibility forms do not give. A change here, or below, needs a new `FOLDING`. */
const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  ẞ: 'SS',
  æ: 'ae',
  Æ: 'AE',
  œ: 'oe',
  Œ: 'OE',
  þ: 'th',
  Þ: 'TH',
  ð: 'd',
  Ð: 'D',
  '‘': "'",
  '’': "'",
  ʼ: "'",
  '“': '"',
  '”': '"',
};

/**
 * What a plain keyboard spells differently: the above, ligatures, full-width and half-width forms, and wide or no-break
 * spaces. The full-width slash is left out, since a real one would split a name.
 */
const SPECIAL_CHARACTER =
  '[ßẞæÆœŒþÞðÐ‘’ʼ“”\u00a0\u3000\u0132\u0133\u01c4-\u01cc\u01f1-\u01f3\ufb00-\ufb06\uff01-\uff0e\uff10-\uff5e\uff61-\uff9d]';

/** Half-width kana write their sound marks as characters of their own. */
const KANA_WITH_MARK = '[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ';

/** The source of a regex for one thing that `respell` replaces. */
export const SPECIAL_SOURCE = `${KANA_WITH_MARK}|${SPECIAL_CHARACTER}`;

const SPECIAL = new RegExp(SPECIAL_SOURCE, 'g');
const NOT_ASCII = /[^\0-\x7f]/;
const EACH_NOT_ASCII = /[^\0-\x7f]/gu;
const folded = new Map<string, string>();

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** `Björk` becomes `Bjork`, and `Łódź` `Lodz`. The marks of other scripts are parts of their letters, and stay. */
export function withoutAccents(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]|[øłđħıØŁĐĦ]/g, (character) => STROKED[character] ?? '')
    .normalize('NFC');
}

/** `Straße` becomes `Strasse`, `Œuvre` `Oeuvre`, and `ＵＳＢ` `USB`. The text should have lost its accents already. */
export function respell(text: string): string {
  return text.replace(SPECIAL, (special, at: number) => plainSpelling(special, text.charAt(at + special.length)));
}

/** `next` is the character that follows. Before a small letter, only the first letter stays a capital. */
export function plainSpelling(special: string, next = ''): string {
  const plain = SPELLINGS[special] ?? withoutAccents(special.normalize('NFKC'));
  return next === next.toUpperCase() ? plain : plain.charAt(0) + plain.slice(1).toLowerCase();
}

/**
 * Removes differences of letter case, accents, spelling and Unicode normal form. If a name matches a literal under any of
 * those options, the folded name also contains the folded literal. So one index of folded names serves every query.
 */
export function fold(text: string): string {
  return (isAscii(text) ? text : text.replace(EACH_NOT_ASCII, foldCharacter)).toLowerCase();
}

/** Folding 1, which leaves æ, width and apostrophes as they are. `fold` gives the same for a text and for this form of it. */
export function foldLetters(text: string): string {
  return (isAscii(text) ? text : text.replace(EACH_NOT_ASCII, foldLetter)).toLowerCase();
}

function foldCharacter(character: string): string {
  let result = folded.get(character);
  if (result === undefined) {
    // The sound marks of half-width kana go, as those of other kana do.
    result = foldLetters(respell(foldLetter(character))).replace(/[ﾞﾟ]/g, '');
    folded.set(character, result);
  }
  return result;
}

function foldLetter(character: string): string {
  const caseless = withoutAccents(character).toLowerCase().toUpperCase().toLowerCase().normalize('NFD');
  // Iota is dropped like a mark, because a case-insensitive regex treats the Greek iota subscript as an iota.
  return caseless.replace(/[\p{M}ι]/gu, '').replaceAll('ς', 'σ');
}
