import { join } from 'node:path';
import { codeOf, problemOf } from '../../base/error.ts';
import type { Context } from '../command.ts';
import { arityOf, type PeekPrinter, verbNamed } from './verbs.ts';

/** All of `peek db`, given the arguments after `db`: Peek's own lines on standard output, and its exit code. */
export async function runPeekDb([name = 'get', ...args]: string[], context: Context): Promise<number> {
  const { terminal, paths } = context;
  const peek: PeekPrinter = {
    line: (text) => terminal.line(terminal.show(text)),
    found: (isFound) => terminal.line(isFound ? 'Data found!' : 'No data found: -30798'),
  };
  const fail = (text: string): number => {
    peek.line(text);
    return 1;
  };
  peek.line('Running database command...');
  peek.line(`Database path: ${join(paths.data, 'facets')}`);
  const verb = verbNamed(name);
  if (!verb) return fail(`Unknown database command: ${name}`);
  const [leastArguments] = arityOf(verb);
  if (args.length < leastArguments) return fail(verb.missing ?? `Usage: peek db ${name} ${verb.usage}`);
  try {
    await verb.run(args, context, peek);
    return 0;
  } catch (error) {
    terminal.error(problemOf(error));
    const code = codeOf(error) ?? '';
    if (code === 'damaged' || code === 'newer-format') return 255;
    if (name !== 'import') return 1;
    if (code === 'bad-input') return fail('Failed to read header');
    return ['ENOENT', 'EACCES', 'ENOTDIR'].includes(code) ? fail('Failed to open file') : 1;
  }
}
