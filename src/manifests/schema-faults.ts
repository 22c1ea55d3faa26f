// Puts the schema validator's errors into words.
import type { ErrorObject } from 'ajv';
import { isRecord } from '../base/is-record.ts';
import { didYouMean, nearest } from '../base/suggest.ts';
import { type Fault, type KeyPath, keyPathText, keyText } from './fault.ts';
import type { Schema } from './schema.ts';

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  array: 'a list',
  object: 'a set of keys and values',
};

/** A value in a document, with the schema that describes it. */
export interface Field {
  at: KeyPath;
  value: unknown;
  schema: Schema;
}

/** `errors` are what the validator found in `root`. */
export function schemaFaults(errors: ErrorObject[], root: Field): Fault[] {
  return errors.flatMap((error) => faultOf(error, fieldAt(root, error.instancePath)) ?? []);
}

function faultOf({ keyword, params }: ErrorObject, { at, value, schema }: Field): Fault | undefined {
  const name = keyPathText(at);
  const notThat = typeof value === 'string' || typeof value === 'number' ? `; not "${value}"` : '';
  const knownKeys = Object.keys(schema.properties ?? {});
  switch (keyword) {
    case 'additionalProperties':
      return unknownKey(String(params.additionalProperty), knownKeys, at);
    case 'required': {
      const key = String(params.missingProperty);
      return isMisspelt(key, value, knownKeys) ? undefined : { at, key: true, message: `${name} needs "${key}"` };
    }
    case 'if':
      // The missing key has a fault of its own.
      return undefined;
    case 'enum': {
      const choices = (params.allowedValues as unknown[]).map(String);
      const remedy = didYouMean(String(value), choices);
      return { at, message: `${name} must be one of ${choices.join(', ')}${notThat}`, remedy };
    }
    case 'type': {
      if (value === undefined) return { at, message: `${name} is empty` };
      const types = String(params.type).split(',');
      const wanted = types.map((type) => TYPE_WORDS[type]).join(' or ');
      const lacksQuotes = isRecord(value) && types.includes('string');
      const remedy = lacksQuotes ? 'Put text that holds ": " or braces in quotes.' : undefined;
      return { at, message: `${name} must be ${wanted}${notThat}`, remedy };
    }
    case 'minItems':
    case 'minLength':
    case 'minProperties':
      return { at, message: `${name} is ${params.limit === 1 ? 'empty' : 'too short'}` };
    case 'minimum':
      return { at, message: `${name} must be at least ${String(params.limit)}${notThat}` };
    case 'maximum':
      return { at, message: `${name} must be at most ${String(params.limit)}${notThat}` };
    case 'pattern':
      return { at, message: `${name} must match ${String(schema.pattern)}${notThat}` };
    default:
      return { at, message: `${name} is not valid (${keyword})${notThat}` };
  }
}

export function unknownKey(key: string, knownKeys: string[], parent: KeyPath): Fault {
  const inParent = parent.length > 0 ? ` in ${keyPathText(parent)}` : '';
  return {
    at: [...parent, key],
    key: true,
    message: `unknown key "${keyText(key)}"${inParent}`,
    remedy: didYouMean(key, knownKeys) ?? `The keys here are ${knownKeys.join(', ')}.`,
  };
}

/** Whether a missing key is there under a wrong spelling. That is one mistake, and is reported as an unknown key only. */
export function isMisspelt(key: string, record: unknown, knownKeys: string[]): boolean {
  if (!isRecord(record)) return false;
  return Object.keys(record).some((typed) => !knownKeys.includes(typed) && nearest(typed, knownKeys) === key);
}

/** Follows a JSON Pointer, such as `/dirs/0`. */
function fieldAt(root: Field, pointer: string): Field {
  let field = root;
  for (const escaped of pointer.split('/').slice(1)) {
    const key = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    const isList = Array.isArray(field.value);
    field = {
      at: [...field.at, isList ? Number(key) : key],
      value: (field.value as Record<string, unknown>)[key],
      schema: (isList ? field.schema.items : field.schema.properties?.[key]) ?? {},
    };
  }
  return field;
}
