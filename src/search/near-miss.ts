// After a search has found nothing, tries other ways to read its patterns.
import { AlcoveError } from '../base/error.ts';
import { compilePattern, type PatternOptions } from './pattern.ts';
import type { Matches, Query } from './query.ts';

/** Advice is not worth a long wait. */
const TIME_LIMIT_MS = 1500;

interface Loosening {
  flag: string;
  meaning: string;
  options: PatternOptions;
}

const PLAIN_TEXT: Loosening = { flag: '-F', meaning: 'plain text', options: { syntax: 'fixed' } };
const ANY_CASE: Loosening = { flag: '-i', meaning: 'any letter case', options: { ignoreCase: true } };
const ANY_ACCENTS: Loosening = {
  flag: '--ignore-accents',
  meaning: 'any accents or spelling',
  options: { ignoreAccents: true },
};

/** Runs the user's search again, with these parts of its query replaced. */
type Retry = (
  trial: Pick<Query, 'patterns' | 'limit' | 'timeoutMs' | 'throwIfAborted' | 'onProblem'>,
) => AsyncIterable<Matches>;

/** A sentence that names the fewest flags with which the patterns would match something, if there are such flags. */
export async function adviceOnNearMiss(
  typed: readonly string[],
  given: PatternOptions,
  retry: Retry,
): Promise<string | undefined> {
  if (typed.length === 0) return undefined;
  const deadline = Date.now() + TIME_LIMIT_MS;
  const throwIfAborted = (): void => {
    if (Date.now() > deadline) throw new AlcoveError('timeout', 'there is no time for advice');
  };
  const finds = async (loosenings: Loosening[]): Promise<boolean> => {
    // The search without any of them is the one that has just failed.
    if (loosenings.length === 0) return false;
    const options = loosenings.reduce((all, each) => ({ ...all, ...each.options }), given);
    const patterns = typed.map((text) => compilePattern(text, options));
    const trial = { patterns, limit: 1, timeoutMs: TIME_LIMIT_MS, throwIfAborted, onProblem: () => undefined };
    for await (const { count } of retry(trial)) if (count > 0) return true;
    return false;
  };

  try {
    // The loosest reading comes first, since a search that really has no match should cost little more.
    for (let needed of loosestReadings(typed, given)) {
      if (!(await finds(needed))) continue;
      for (const loosening of needed.filter((each) => each !== PLAIN_TEXT)) {
        const without = needed.filter((each) => each !== loosening);
        if (await finds(without)) needed = without;
      }
      const flags = needed.map(({ flag }) => flag).join(' ');
      const meanings = needed.map(({ meaning }) => meaning).join(', ');
      return `Nothing matches as typed, but something does with ${flags} (${meanings}).`;
    }
  } catch (error) {
    if (!(error instanceof AlcoveError)) throw error;
  }
  return undefined;
}

/** The patterns in their own syntax, and then, if that gives some of their characters a meaning, as plain text. */
function loosestReadings(typed: readonly string[], given: PatternOptions): Loosening[][] {
  const loose: Loosening[] = [];
  if (given.ignoreCase === undefined && typed.some((text) => text !== text.toLowerCase())) loose.push(ANY_CASE);
  if (!given.ignoreAccents) loose.push(ANY_ACCENTS);
  // A dot matches itself too, so plain text would find no more.
  const mayBeText = (given.syntax ?? 'regex') === 'regex' && typed.some((text) => /[\\^$*+?()[\]{}|]/.test(text));
  return mayBeText ? [loose, [PLAIN_TEXT, ...loose]] : [loose];
}
