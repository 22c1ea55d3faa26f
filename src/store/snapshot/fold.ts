const STROKED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ı: 'i', Ø: 'O', Ł: 'L', Đ: 'D', Ħ: 'H' };
const NOT_ASCII = /[^\0-\x7f]/;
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

/**
 * Removes differences of letter case, accents and Unicode normal form. If a name matches a literal under any of those
 * options, the folded name also contains the folded literal. So one index of folded names serves every query.
 */
export function fold(text: string): string {
  return (isAscii(text) ? text : text.replace(/[^\0-\x7f]/gu, foldCharacter)).toLowerCase();
}

function foldCharacter(character: string): string {
  let result = folded.get(character);
  if (result === undefined) {
    const caseless = withoutAccents(character).toLowerCase().toUpperCase().toLowerCase().normalize('NFD');
    // Iota is dropped like a mark, because a case-insensitive regex treats the Greek iota subscript as an iota.
    result = caseless.replace(/[\p{M}ι]/gu, '').replaceAll('ς', 'σ');
    folded.set(character, result);
  }
  return result;
}

/** Which folding the trigrams of a new snapshot are made with. A head that names none has folding 1. */
export const FOLDING = 1;
