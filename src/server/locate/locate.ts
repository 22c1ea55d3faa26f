// All that `alcove-locate` does, as a front end of the `find` operation. The server runs this for the small C program,
// and with no server `alcove find --locate` does, so the two can't give different results.
import type { OperationContext } from '../../app/operation.ts';
import { find } from '../../app/search/find.ts';
import { toBytes } from '../../base/bytes.ts';
import { type Problem, problemOf, sentenceOf } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import { printable } from '../../base/quoting.ts';
import { locationOf } from '../../formats/entry-record.ts';
import { type LocateArguments, locateHelp, parseLocateArguments } from './arguments.ts';
import { locateRegex } from './patterns.ts';
import { quoteForTerminal } from './quote.ts';

export interface LocateOutput {
  isTerminal: boolean;
  /** To standard output. The bytes may change once this has returned. The search waits for the promise. */
  write(bytes: Buffer): Promise<void> | void;
  /** One line to standard error. */
  complain(line: string): void;
}

/** Gives the exit code, which as plocate's is 1 both for no match and for an error. */
export async function locate(argv: string[], output: LocateOutput, context: OperationContext): Promise<0 | 1> {
  const report = (problem: Problem): void => output.complain(`alcove-locate: ${printable(sentenceOf(problem))}`);
  const emit: OperationContext['emit'] = (event) => {
    if (event.type === 'problem') report(event.problem);
  };
  try {
    const parsed = parseLocateArguments(argv);
    if (!parsed.show) return await search(parsed, output, { ...context, emit });
    await output.write(toBytes(parsed.show === 'help' ? locateHelp() : `alcove-locate ${installedVersion()}\n`));
    return 0;
  } catch (error) {
    report(problemOf(error));
    return 1;
  }
}

async function search(parsed: LocateArguments, output: LocateOutput, context: OperationContext): Promise<0 | 1> {
  const { patterns, syntax, databases, basename, existing, limit, ignoreCase = false } = parsed;
  const args = patterns.map((pattern) => locateRegex(pattern, syntax));
  const input = { args, in: databases, basename, existing, limit, ignoreCase, caseSensitive: !ignoreCase };
  const found = await find.run(input, context);
  const ending = parsed.null ? '\0' : '\n';
  const quotes = output.isTerminal && !parsed.literal && !parsed.null;
  let count = 0;
  for await (const matches of found.matches('paths')) {
    count += matches.count;
    if (parsed.count) continue;
    const place = locationOf(matches.index, '');
    if (quotes)
      await output.write(toBytes(matches.paths.map((path) => quoteForTerminal(place + path) + ending).join('')));
    else await output.write(matches.lines(place, ending));
  }
  if (parsed.count) await output.write(toBytes(`${count}\n`));
  return count > 0 && !found.incomplete ? 0 : 1;
}
