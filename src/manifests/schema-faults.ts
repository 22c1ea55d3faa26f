import type { ErrorObject } from 'ajv';
import { isRecord } from '../base/is-record.ts';
import { didYouMean, nearest } from '../base/suggest.ts';
import { type Fault, wayText } from './fault.ts';
import type { KeyPath } from './parse.ts';
import type { Schema } from './schema.ts';

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  array: 'a list',
  object: 'a set of keys and values',
};

/** Puts the validator's errors into words. `top` is the way to `value` in its document. */
export function schemaFaults(errors: ErrorObject[], value: unknown, schema: Schema, top: KeyPath): Fault[] {
  return errors.flatMap(({ instancePath, keyword, params }) => {
    const { at, found, level } = descend(instancePath, value, schema, top);
    const name = wayText(at);
    const given = typeof found === 'string' || typeof found === 'number' ? `; not "${found}"` : '';
    const known = Object.keys(level.properties ?? {});
    const { additionalProperty, missingProperty, allowedValues, limit, type } = params as Record<
      string,
      string | string[]
    >;
    switch (keyword) {
      case 'additionalProperties':
        return unknownKey(String(additionalProperty), known, at);
      case 'required':
        return isMisspelt(String(missingProperty), found, known)
          ? []
          : { at, key: true, message: `${name} needs "${String(missingProperty)}"` };
      case 'enum': {
        const choices = [allowedValues].flat().map(String);
        return {
          at,
          message: `${name} must be one of ${choices.join(', ')}${given}`,
          remedy: didYouMean(String(found), choices),
        };
      }
      case 'type': {
        const wanted = String(type)
          .split(',')
          .map((each) => TYPE_WORDS[each]);
        const remedy =
          isRecord(found) && wanted.includes('text') ? 'Put text that holds ": " or braces in quotes.' : undefined;
        return {
          at,
          message: found === undefined ? `${name} is empty` : `${name} must be ${wanted.join(' or ')}${given}`,
          remedy,
        };
      }
      case 'minItems':
      case 'minLength':
      case 'minProperties':
        return { at, message: `${name} is ${String(limit) === '1' ? 'empty' : 'too short'}` };
      case 'minimum':
      case 'maximum':
        return {
          at,
          message: `${name} must be at ${keyword === 'minimum' ? 'least' : 'most'} ${String(limit)}${given}`,
        };
      case 'pattern':
        return { at, message: `${name} must match ${String(level.pattern)}${given}` };
      default:
        return { at, message: `${name} is not valid (${keyword})${given}` };
    }
  });
}

export function unknownKey(key: string, known: string[], parent: KeyPath): Fault {
  return {
    at: [...parent, key],
    key: true,
    message: `unknown key "${key}"${parent.length > 0 ? ` in ${wayText(parent)}` : ''}`,
    remedy: didYouMean(key, known) ?? `The keys here are ${known.join(', ')}.`,
  };
}

/** A missing key that is there under a wrong spelling is one mistake, not two. */
export function isMisspelt(key: string, record: unknown, known: string[]): boolean {
  return (
    isRecord(record) && Object.keys(record).some((typed) => !known.includes(typed) && nearest(typed, known) === key)
  );
}

function descend(
  pointer: string,
  found: unknown,
  level: Schema,
  top: KeyPath,
): { at: KeyPath; found: unknown; level: Schema } {
  const at = [...top];
  for (const escaped of pointer.split('/').slice(1)) {
    const key = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    at.push(Array.isArray(found) ? Number(key) : key);
    level = (Array.isArray(found) ? level.items : level.properties?.[key]) ?? {};
    found = (found as Record<string, unknown>)[key];
  }
  return { at, found, level };
}
