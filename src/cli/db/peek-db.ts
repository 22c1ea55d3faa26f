import { join } from 'node:path';
import { codeOf, problemOf } from '../../base/error.ts';
import type { Context } from '../command.ts';
import { arityOf, type Chatter, VERBS } from './verbs.ts';

/** All of `peek db`, given the arguments after `db`: Peek's own lines on standard output, and its exit code. */
export async function runPeekDb([name = 'get', ...args]: string[], context: Context): Promise<number> {
  const { terminal, paths } = context;
  const chatter: Chatter = {
    line: (text) => terminal.line(terminal.show(text)),
    found: (any) => terminal.line(any() ? 'Data found!' : 'No data found: -30798'),
  };
  const fail = (text: string): number => (chatter.line(text), 1);
  chatter.line('Running database command...');
  chatter.line(`Database path: ${join(paths.data, 'facets')}`);
  const verb = Object.hasOwn(VERBS, name) ? VERBS[name] : undefined;
  if (!verb) return fail(`Unknown database command: ${name}`);
  if (args.length < arityOf(verb)[0]) return fail(verb.missing ?? `Usage: peek db ${name} ${verb.usage}`);
  try {
    await verb.run(args, context, chatter);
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
