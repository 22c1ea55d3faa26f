import { matchesWildcard } from '../../base/wildcard.ts';

/**
 * lolcate counts a rule with a `/` in it from the root of the file system, and Alcove from each indexed folder.
 * Gives the rules that mean the same below `dir`, which are none if the rule can't match there.
 */
export function rebaseIgnore(rule: string, dir: string): string[] {
  const [, not = '', body = '', slash = ''] = /^(!?)(.*?)(\/?)$/s.exec(rule.replace(/(?<!\\)\s+$/, ''))!;
  if (!body.includes('/')) return [not + body + slash];
  const parts = body.split('/').filter(Boolean);
  // How many of the rule's parts may have been used up by the time `dir` is reached.
  const skipStars = (used: number): number[] => (parts[used] === '**' ? [used, ...skipStars(used + 1)] : [used]);
  let reached = skipStars(0);
  for (const name of dir.split('/').filter(Boolean)) {
    const next = reached.flatMap((used) => {
      if (parts[used] === '**') return skipStars(used);
      return used < parts.length && matchesWildcard(parts[used]!.replace(/\\(.)/g, '$1'), name)
        ? skipStars(used + 1)
        : [];
    });
    reached = [...new Set(next)];
  }
  return reached
    .filter((used) => used < parts.length && !(parts[used - 1] === '**' && reached.includes(used - 1)))
    .map((used) => `${not}${parts[used] === '**' ? '' : '/'}${parts.slice(used).join('/')}${slash}`);
}
