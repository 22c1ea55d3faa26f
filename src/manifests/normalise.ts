import { isRecord } from '../base/is-record.ts';
import { resolvePath } from '../base/paths.ts';
import { parseDuration } from '../base/quantities.ts';
import { printable } from '../base/quoting.ts';
import { didYouMean } from '../base/suggest.ts';
import { type Fault, type KeyPath, keyPathText } from './fault.ts';
import type { Schema } from './schema.ts';

const MAX_NAME_BYTES = 200;

export interface NormaliseContext {
  /** The folder from which relative paths count. */
  folder: string;
  home: string;
  faults: Fault[];
}

/**
 * Brings what people type to the one form that the schema describes: numbers and booleans from text, a list from a
 * single value, defaults filled in, paths absolute. What it can't convert is left for the validator to report.
 */
export function normalise(value: unknown, schema: Schema, at: KeyPath, context: NormaliseContext): unknown {
  const types = [schema.type].flat();
  if (types.includes('array') && (Array.isArray(value) || types.length === 1)) {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.map((item, index) => normalise(item, schema.items ?? {}, [...at, index], context));
  }
  if (isRecord(value)) return types.includes('object') ? normaliseRecord(value, schema, at, context) : value;
  if (typeof value === 'number' && types.includes('string')) value = String(value);
  if (typeof value !== 'string') return value;
  if (schema['x-shorthand']) return normaliseRecord({ [schema['x-shorthand']]: value }, schema, at, context);
  if (types.includes('boolean') && /^(true|false|yes|no|on|off)$/i.test(value)) return /^(true|yes|on)$/i.test(value);
  if ((types.includes('integer') || types.includes('number')) && /^-?\d[\d_]*(\.\d+)?$/.test(value)) {
    return Number(value.replaceAll('_', ''));
  }
  const fault = value.includes('\0') ? { message: 'holds a NUL character' } : checkFormat(value, schema);
  if (fault) context.faults.push({ ...fault, at, message: `${keyPathText(at)} ${fault.message}` });
  return schema.format === 'path' ? resolvePath(value, context.folder, context.home) : value;
}

function normaliseRecord(
  record: Record<string, unknown>,
  schema: Schema,
  at: KeyPath,
  context: NormaliseContext,
): object {
  const { properties = {}, additionalProperties } = schema;
  const schemaOfOtherKeys = isRecord(additionalProperties) ? additionalProperties : undefined;
  const result = new Map<string, unknown>();
  for (const key of new Set([...Object.keys(properties), ...Object.keys(record)])) {
    const keySchema = Object.hasOwn(properties, key) ? properties[key] : schemaOfOtherKeys;
    const given = Object.hasOwn(record, key) ? record[key] : undefined;
    const value = given ?? keySchema?.default;
    // An unknown key is kept even when it is empty, so that it is reported.
    if (!keySchema) result.set(key, value ?? null);
    else if (value !== undefined) result.set(key, normalise(value, keySchema, [...at, key], context));
  }
  const choices = schema['x-exactlyOne'];
  if (choices && choices.filter((key) => result.has(key)).length !== 1) {
    const message = `${keyPathText(at)} needs exactly one of ${choices.join(' and ')}`;
    context.faults.push({ at, key: true, message });
  }
  return Object.fromEntries(result);
}

function checkFormat(
  text: string,
  { format, 'x-words': words = [] }: Schema,
): Pick<Fault, 'message' | 'remedy'> | undefined {
  if (format && text === '') return { message: 'is empty' };
  if (format === 'name') return checkName(text);
  if (format === 'path' && /^\$\{?[A-Z_]+\}?(\/|$)/.test(text)) {
    return {
      message: 'starts with a variable, and variables are not expanded',
      remedy: 'Write ~ for your home folder, or ./ before a name that starts with $.',
    };
  }
  if (format === 'duration' && !words.includes(text) && parseDuration(text) === undefined) {
    return {
      message: `must be ${[...words, 'a duration such as 90s, 30m or 1d'].join(' or ')}; not "${text}"`,
      remedy: didYouMean(text, words),
    };
  }
  return undefined;
}

function checkName(name: string): Pick<Fault, 'message' | 'remedy'> | undefined {
  if (/[/:]/.test(name) || printable(name) !== name) return { message: 'must be printable text without / or :' };
  if (name === '.' || name === '..') return { message: `can't be "${name}"` };
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) return { message: `is longer than ${MAX_NAME_BYTES} bytes` };
  return undefined;
}
