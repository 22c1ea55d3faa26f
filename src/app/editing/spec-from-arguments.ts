import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { schemas } from '../../manifests/generated/schemas.ts';
import type { KindName } from '../../manifests/resource.ts';
import type { Schema } from '../../manifests/schema.ts';
import { kindOf } from '../../reconciler/desired/expand.ts';

type Spec = Record<string, unknown>;
type PathConverter = (typed: string) => string;

/**
 * A spec as a person would write it, from arguments and `KEY=VALUE` settings. `writePath` gives the form in which a
 * typed path goes into the spec, and `absolutePath` the form in which it can be looked at.
 */
export function specFromArguments(
  kind: KindName,
  args: string[],
  settings: string[],
  writePath: PathConverter,
  absolutePath = writePath,
): Spec {
  const isFolder = (typed: string): boolean =>
    fs.statSync(fsPath(absolutePath(typed)), { throwIfNoEntry: false })?.isDirectory() ?? false;
  const spec: Spec = {};
  for (const argument of args) {
    const field = kindOf({ kind }).add.fieldFor(argument, isFolder, absolutePath);
    setField(spec, schemas[kind], [field], argument, writePath);
  }
  for (const setting of settings) {
    const equals = setting.indexOf('=');
    if (equals < 1) throw new AlcoveError('usage', `--set takes KEY=VALUE; not "${setting}"`);
    setField(spec, schemas[kind], setting.slice(0, equals).split('.'), setting.slice(equals + 1), writePath);
  }
  return spec;
}

/** Sets the field at a key path, or adds to it if it is a list. An unknown key is set too, for validation to report. */
function setField(spec: Spec, specSchema: Schema, keyPath: string[], text: string, writePath: PathConverter): void {
  const [key = '', ...innerPath] = keyPath;
  if (key === '__proto__') throw new AlcoveError('usage', `unknown key "${key}"`);
  const { properties, additionalProperties } = specSchema;
  const schema = properties?.[key] ?? (isRecord(additionalProperties) ? additionalProperties : {});
  // A shorthand lets `mount: DIR` stand for `mount: {path: DIR}`.
  const shorthand = schema['x-shorthand'];
  const present = Object.hasOwn(spec, key) ? spec[key] : undefined;

  if (innerPath.length > 0) {
    const writtenOut = shorthand && present !== undefined ? { [shorthand]: present } : {};
    const inner = isRecord(present) ? present : writtenOut;
    spec[key] = inner;
    return setField(inner, schema, innerPath, text, writePath);
  }
  if (shorthand && isRecord(present)) return setField(present, schema, [shorthand], text, writePath);

  const valueSchema = schema.items ?? (shorthand ? schema.properties?.[shorthand] : undefined) ?? schema;
  const value = valueOf(text, valueSchema, writePath);
  if (schema.items) {
    const items: unknown[] = Array.isArray(present) ? present : [];
    items.push(value);
    spec[key] = items;
  } else if (present === undefined) {
    spec[key] = value;
  } else {
    throw new AlcoveError('usage', `${key} takes one value, and was given a second: "${text}"`);
  }
}

/** Booleans and numbers are converted so that the manifest has them without quotes. */
function valueOf(text: string, { format, type }: Schema, writePath: PathConverter): unknown {
  if (format === 'path') return writePath(text);
  if (type === 'boolean' && (text === 'true' || text === 'false')) return text === 'true';
  if (type === 'integer' && /^(0|[1-9]\d*)$/.test(text)) return Number(text);
  return text;
}
