import { matchesWildcard } from '../../base/wildcard.ts';

/**
 * lolcate counts a rule with a `/` in it from the root of the file system, and Alcove from each indexed folder.
 * Gives the rules that mean the same below `dir`, which are none if the rule can't match there.
 */
export function rebaseIgnore(rule: string, dir: string): string[] {
  const trimmed = rule.replace(/(?<!\\)\s+$/, '');
  const [, not = '', body = '', slash = ''] = /^(!?)(.*?)(\/?)$/s.exec(trimmed) ?? [];
  if (!body.includes('/')) return [not + body + slash];
  const parts = body.split('/').filter(Boolean);
  // `**` can match no folder at all, so whoever has come as far as one may also be past it.
  const skipStars = (used: number): number[] => (parts[used] === '**' ? [used, ...skipStars(used + 1)] : [used]);
  // The rule is matched against `dir`, a name at a time. These are the numbers of its parts that may be used up so far.
  let reached = skipStars(0);
  for (const name of dir.split('/').filter(Boolean)) {
    const next = reached.flatMap((used) => {
      const part = parts[used];
      if (part === undefined) return [];
      if (part === '**') return skipStars(used);
      const unescaped = part.replace(/\\(.)/g, '$1');
      return matchesWildcard(unescaped, name) ? skipStars(used + 1) : [];
    });
    reached = [...new Set(next)];
  }
  // What is left of the rule is the new rule. One that starts with `**` already covers the one after it.
  return reached
    .filter((used) => used < parts.length && !(parts[used - 1] === '**' && reached.includes(used - 1)))
    .map((used) => `${not}${parts[used] === '**' ? '' : '/'}${parts.slice(used).join('/')}${slash}`);
}
