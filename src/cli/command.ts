import type { OperationContext } from '../app/operation.ts';
import type { Terminal } from './terminal.ts';

export interface Option {
  help: string;
  short?: string;
  /** The value's name in the help (`PATH`). Without it the option is a switch. */
  value?: string;
  /** May be given several times. */
  multiple?: true;
  choices?: readonly string[];
}

type ValueOf<O> = O extends { multiple: true }
  ? string[]
  : O extends { choices: readonly (infer Choice)[] }
    ? Choice | undefined
    : O extends { value: string }
      ? string | undefined
      : boolean;

export type OptionValues<Options> = { [Name in keyof Options]: ValueOf<Options[Name]> };

/** What a command may use of the outside. It is handed on to operations as it is. */
export interface Context extends OperationContext {
  env: NodeJS.ProcessEnv;
  terminal: Terminal;
}

/** Each file in `commands/` exports one as its default. Help, completions and the reference are made from it. */
export interface Command<Options extends Record<string, Option> = Record<string, Option>> {
  /** One line, for the list of commands. */
  summary: string;
  /** The arguments: `[NAME…]`. */
  usage: string;
  /** The least and the most arguments. */
  arity: [number, number];
  description?: string;
  examples?: string[];
  options: Options;
  /** What the shell offers for the arguments: resource names, index names, files (the default), or these words first. */
  completes?: 'resources' | 'indexes' | 'files' | readonly string[];
  /** Gets every argument as it was typed, options too. */
  raw?: true;
  /** The exit code for a thrown error. Default: 2 for a mistake of usage, else 1. */
  errorExit?: number;
  /** Returns the exit code, or nothing for 0. */
  run(args: string[], options: OptionValues<Options>, context: Context): Promise<number | void> | number | void;
}

export function defineCommand<const Options extends Record<string, Option>>(
  command: Command<Options>,
): Command<Options> {
  return command;
}
