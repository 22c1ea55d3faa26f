import { parseArgs } from 'node:util';
import { AlcoveError } from '../base/error.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Option, OptionValues } from './command.ts';

/** Splits arguments into options and the rest. Unlike strict `parseArgs`, it takes a value that starts with a dash (`--size -1G`). */
export function parseArguments<Options extends Record<string, Option>>(
  argv: string[],
  known: Options,
): { args: string[]; options: OptionValues<Options> } {
  const values: Record<string, boolean | string | string[] | undefined> = {};
  const shapes: Record<string, { type: 'string' | 'boolean'; short?: string }> = {};
  for (const [name, { value, multiple, short }] of Object.entries(known)) {
    if (multiple) values[name] = [];
    else values[name] = value ? undefined : false;
    shapes[name] = { type: value ? 'string' : 'boolean', ...(short && { short }) };
  }
  const { tokens, positionals } = parseArgs({ args: argv, options: shapes, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const option = Object.hasOwn(known, token.name) ? known[token.name] : undefined;
    if (!option) {
      const names = Object.keys(known).map((name) => `--${name}`);
      const remedy = token.rawName.length > 2 ? didYouMean(token.rawName, names) : undefined;
      throw new AlcoveError('usage', `unknown option ${token.rawName}`, { remedy });
    }
    const value = checkedValue(token.rawName, token.value, option);
    const earlier = values[token.name];
    values[token.name] = Array.isArray(earlier) ? [...earlier, String(value)] : value;
  }
  return { args: positionals, options: values as OptionValues<Options> };
}

function checkedValue(flag: string, value: string | undefined, option: Option): string | true {
  if (!option.value) {
    if (value === undefined) return true;
    throw new AlcoveError('usage', `${flag} takes no value`);
  }
  if (value === undefined) throw new AlcoveError('usage', `${flag} needs a value (${option.value})`);
  if (option.choices && !option.choices.includes(value)) {
    throw new AlcoveError('usage', `${flag} takes ${option.choices.join(', ')}; not "${value}"`, {
      remedy: didYouMean(value, option.choices),
    });
  }
  return value;
}

/** An option's value as a whole number of at least `least`. */
export function wholeNumber(flag: string, value: string, least = 0): number {
  if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
  throw new AlcoveError('usage', `${flag} takes a whole number from ${least} up; not "${value}"`);
}

export function checkArity(args: string[], [least, most]: readonly [number, number], usage: string): void {
  if (args.length >= least && args.length <= most) return;
  const message = args.length < least ? 'an argument is missing' : `unexpected argument "${args[most]}"`;
  throw new AlcoveError('usage', message, { remedy: `Usage: ${usage}` });
}
