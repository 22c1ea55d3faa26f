/**
 * Matches a whole name against a pattern in which `*` is any text and `?` is any one character. After a mismatch it
 * goes back only to the last `*`, so no pattern can take exponential time.
 */
export function matchesWildcard(pattern: string, name: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === name;
  const wanted = [...pattern];
  const text = [...name];
  let patternAt = 0;
  let textAt = 0;
  let lastStar = -1;
  let starMatchEnd = 0;
  while (textAt < text.length) {
    if (wanted[patternAt] === '*') {
      lastStar = patternAt;
      starMatchEnd = textAt;
      patternAt++;
    } else if (wanted[patternAt] === '?' || wanted[patternAt] === text[textAt]) {
      patternAt++;
      textAt++;
    } else if (lastStar >= 0) {
      // Let the last star match one more character, and try again from there.
      starMatchEnd++;
      textAt = starMatchEnd;
      patternAt = lastStar + 1;
    } else {
      return false;
    }
  }
  return wanted.slice(patternAt).every((character) => character === '*');
}
