/** Matches a whole name against a pattern in which `*` is any text and `?` any one character. Never backtracks far. */
export function matchesWildcard(pattern: string, name: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === name;
  const wanted = [...pattern];
  const text = [...name];
  let next = 0;
  let star = -1;
  let resume = 0;
  for (let at = 0; at < text.length;) {
    if (wanted[next] === '*') [star, resume] = [next++, at];
    else if (wanted[next] === '?' || wanted[next] === text[at]) [next, at] = [next + 1, at + 1];
    else if (star >= 0) [next, at] = [star + 1, ++resume];
    else return false;
  }
  return wanted.slice(next).every((character) => character === '*');
}
