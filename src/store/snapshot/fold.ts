const folded = new Map<string, string>();

/**
 * Text without letter case, accents or a choice of normal form. Whichever of those a query ignores, a name that holds
 * its literal also holds it once both are folded, so one index serves every query.
 */
export function fold(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, foldCharacter).toLowerCase();
}

function foldCharacter(character: string): string {
  let result = folded.get(character);
  if (result === undefined) {
    const cased = character.normalize('NFD').toLowerCase().toUpperCase();
    // Iota goes with the accents, since a caseless regex takes the Greek iota subscript for it.
    result = cased
      .toLowerCase()
      .normalize('NFD')
      .replace(/[\p{M}ι]/gu, '')
      .replaceAll('ς', 'σ');
    folded.set(character, result);
  }
  return result;
}
