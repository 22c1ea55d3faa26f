// The command's parser can only make valid input. Input from a program can be anything, so it is checked here first.
import { Ajv, type ErrorObject } from 'ajv';
import { AlcoveError, type Problem } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { didYouMean } from '../base/suggest.ts';
import type { InputSchema, OptionSchema } from './input.ts';
import type { AnyOperation } from './operation.ts';

/** What the caller's side handles. They never get here, but a slip for one of them does. */
const CALL_OPTIONS = ['signal', 'onEvent'];
const LONGEST_SHOWN = 60;

// Ajv keeps what it has compiled for each schema. The compiler has already checked the schemas themselves.
const ajv = new Ajv({ meta: false, validateSchema: false });

export interface CheckedInput {
  input: { args: string[] };
  /** The unknown options that were left out. */
  ignored: Problem[];
}

/** Throws `usage` for input that does not fit the operation's schema. */
export function checkInput(
  { name, input: schema }: Pick<AnyOperation, 'name' | 'input'>,
  given: unknown,
  unknownOptions: 'refuse' | 'warn',
): CheckedInput {
  if (!isRecord(given)) throw new AlcoveError('usage', `${name}: the input must be an object; not ${shown(given)}`);
  const isKnown = (option: string): boolean => Object.hasOwn(schema.properties, option);
  const ignored = Object.keys(given)
    .filter((option) => !isKnown(option))
    .map((option) => unknownOption(name, option, schema));
  if (ignored[0] && unknownOptions === 'refuse') throw AlcoveError.from(ignored[0]);
  const known = Object.fromEntries(Object.entries(given).filter(([option]) => isKnown(option)));
  const input = unknownOptions === 'warn' ? withLooseValuesRead(known, schema) : known;
  const validate = ajv.compile<{ args: string[] }>(schema);
  if (validate(input)) return { input, ignored };
  throw mistake(name, schema, input, validate.errors?.[0]);
}

/**
 * The library's first methods have always read an option as JavaScript does: anything may stand for a
 * switch, and `'5'` is a number. Programs that rely on this keep working.
 */
function withLooseValuesRead(given: Record<string, unknown>, schema: InputSchema): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  for (const [option, value] of Object.entries(given)) {
    const type = schema.properties[option]?.type;
    if (type === 'boolean') input[option] = Boolean(value);
    else if (type === 'integer' && typeof value === 'string' && /^\d+$/.test(value)) input[option] = Number(value);
    else input[option] = value;
  }
  return input;
}

function unknownOption(name: string, option: string, schema: InputSchema): Problem {
  const known = [...Object.keys(schema.properties).filter((each) => each !== 'args'), ...CALL_OPTIONS];
  const remedy = didYouMean(option, known) ?? `The options are ${known.join(', ')}.`;
  return { code: 'usage', message: `${name}: unknown option ${shown(option)}`, remedy };
}

function mistake(name: string, schema: InputSchema, input: Record<string, unknown>, error?: ErrorObject): AlcoveError {
  const option = error?.instancePath.split('/')[1] ?? 'args';
  const expected = schema.properties[option] ?? schema.properties.args;
  const value = input[option];
  const subject = option === 'args' ? 'the arguments' : `the option "${option}"`;
  const message = `${name}: ${subject} must be ${described(expected)}; not ${shown(value)}`;
  return new AlcoveError('usage', message, { remedy: remedyFor(value, expected) });
}

function described(schema: OptionSchema): string {
  switch (schema.type) {
    case 'boolean':
      return 'true or false';
    case 'string':
      return schema.enum ? `one of ${schema.enum.join(', ')}` : 'a string';
    case 'integer':
      return `a whole number from ${schema.minimum} up`;
    case 'array':
      return describedArray(schema.minItems ?? 0, schema.maxItems);
  }
}

function describedArray(least: number, most: number | undefined): string {
  const strings = (count: number): string => (count === 1 ? '1 string' : `${count} strings`);
  if (most === 0) return 'left out';
  if (most === undefined) return least === 0 ? 'an array of strings' : `an array of ${strings(least)} or more`;
  return least === most ? `an array of ${strings(most)}` : `an array of ${least} to ${most} strings`;
}

function remedyFor(value: unknown, schema: OptionSchema): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (schema.type === 'array' && schema.maxItems !== 0) return `Did you mean [${shown(value)}]?`;
  if (schema.type === 'string' && schema.enum) return didYouMean(value, schema.enum);
  if (schema.type === 'integer' && /^\d+$/.test(value)) return `Did you mean ${value}, without quotes?`;
  return undefined;
}

function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}
