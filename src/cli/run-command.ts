import { problemOf } from '../base/error.ts';
import { checkArity, parseArguments } from './arguments.ts';
import type { Command, Context } from './command.ts';
import { commandContext } from './context.ts';
import { helpText, synopsis } from './help.ts';
import { Terminal } from './terminal.ts';

const HELP = { help: { short: 'h', help: 'show this help' } };

/** Runs a command to its end, and ends the process. Each command's bundle exports this, bound to the command. */
export async function runCommand(name: string, command: Command, argv: string[]): Promise<never> {
  const terminal = new Terminal(process.env);
  const fail = (error: unknown): never => {
    const problem = problemOf(error);
    if (problem.code === 'usage') problem.remedy ??= `See \`alcove ${name} --help\`.`;
    terminal.error(problem);
    if (process.env.ALCOVE_DEBUG && error instanceof Error)
      error.stack?.split('\n').forEach((line) => terminal.note(line));
    process.exit(command.errorExit ?? (problem.code === 'usage' ? 2 : 1));
  };
  process.on('uncaughtException', fail);
  try {
    const code = await dispatch(name, command, argv, commandContext(terminal));
    terminal.flush();
    process.exit(code ?? 0);
  } catch (error) {
    return fail(error);
  }
}

function dispatch(name: string, command: Command, argv: string[], context: Context): ReturnType<Command['run']> {
  const { args, options } = command.raw
    ? { args: argv, options: { help: name !== 'help' && (argv[0] === '--help' || argv[0] === '-h') } }
    : parseArguments(argv, { ...command.options, ...HELP });
  if (options.help) return context.terminal.write(helpText(name, command));
  checkArity(args, command.arity, synopsis(name, command));
  return command.run(args, options, context);
}
