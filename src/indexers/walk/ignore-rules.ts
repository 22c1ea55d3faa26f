import ignore from 'ignore';

/** True to leave a path out, false if a `!` rule takes it back, undefined if no rule speaks of it. */
export type IgnoreRules = (relativePath: string, isFolder: boolean) => boolean | undefined;

interface Matcher {
  _rules: { test(path: string, mode: 'regex'): { ignored: boolean; unignored: boolean } };
}

/** Rules in `.gitignore` syntax. They judge a path alone: a walk does not enter the folders that they leave out. */
export function ignoreRules(lines: readonly string[]): IgnoreRules | undefined {
  if (lines.length === 0) return undefined;
  // The package's public `test` judges every parent again, and keeps each path that it has seen for ever.
  const rules = (ignore({ ignorecase: false }).add(lines) as unknown as Matcher)._rules;
  return (path, isFolder) => {
    const { ignored, unignored } = rules.test(isFolder ? `${path}/` : path, 'regex');
    return ignored || (unignored ? false : undefined);
  };
}
