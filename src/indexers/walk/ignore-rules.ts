import ignore from 'ignore';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { withTimeLimit } from '../../search/time-limit.ts';

/** True to leave a path out, false if a `!` rule takes it back, undefined if no rule matches it. */
export type IgnoreRules = (relativePath: string, isFolder: boolean) => boolean | undefined;

interface Matcher {
  _rules: { test(path: string, mode: 'regex'): { ignored: boolean; unignored: boolean } };
}

/** A rule with more runs of stars than this can backtrack for ever. Real ones are rare, so only they pay for a watchdog. */
const SAFE_STARS = 4;
const TIME_LIMIT_MS = 5000;

/** Rules in `.gitignore` syntax. They judge a path alone: a walk does not enter the folders that they leave out. */
export function ignoreRules(lines: readonly string[]): IgnoreRules | undefined {
  if (lines.length === 0) return undefined;
  // The package's public `test` judges every parent again, and keeps each path that it has seen for ever.
  const rules = (ignore({ ignorecase: false }).add(lines) as unknown as Matcher)._rules;
  const judge: IgnoreRules = (path, isFolder) => {
    const { ignored, unignored } = rules.test(isFolder ? `${path}/` : path, 'regex');
    if (ignored) return true;
    return unignored ? false : undefined;
  };
  const risky = lines.find((line) => !line.startsWith('#') && line.split(/\*+/).length > SAFE_STARS + 1);
  if (risky === undefined) return judge;
  return (path, isFolder) => {
    try {
      return withTimeLimit(TIME_LIMIT_MS, () => judge(path, isFolder));
    } catch (error) {
      if (codeOf(error) !== 'timeout') throw error;
      throw new AlcoveError('limit', `an ignore rule such as "${risky}" takes too long to match, and was stopped`, {
        remedy: 'Give it fewer stars, or ignore the folder whose ignore file holds it.',
      });
    }
  };
}
