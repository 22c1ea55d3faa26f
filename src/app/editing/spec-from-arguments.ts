import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { schemas } from '../../manifests/generated/schemas.ts';
import type { KindName } from '../../manifests/resource.ts';
import type { Schema } from '../../manifests/schema.ts';
import { kindOf } from '../../reconciler/desired/expand.ts';

type Spec = Record<string, unknown>;

const isFolder = (path: string): boolean =>
  fs.statSync(fsPath(path), { throwIfNoEntry: false })?.isDirectory() ?? false;

/** A spec as it would be typed, from arguments and `KEY=VALUE` settings. `writePath` gives the form in which a path is kept. */
export function specFromArguments(
  kind: KindName,
  args: string[],
  settings: string[],
  writePath: (typed: string) => string,
): Spec {
  const spec: Spec = {};
  for (const argument of args)
    setField(spec, schemas[kind], [kindOf({ kind }).add.fieldFor(argument, isFolder)], argument, writePath);
  for (const setting of settings) {
    const equals = setting.indexOf('=');
    if (equals < 1) throw new AlcoveError('usage', `--set takes KEY=VALUE; not "${setting}"`);
    setField(spec, schemas[kind], setting.slice(0, equals).split('.'), setting.slice(equals + 1), writePath);
  }
  return spec;
}

function setField(
  spec: Spec,
  parent: Schema,
  [key = '', ...rest]: string[],
  text: string,
  writePath: (typed: string) => string,
): void {
  if (key === '__proto__') throw new AlcoveError('usage', `unknown key "${key}"`);
  const schema = parent.properties?.[key] ?? (isRecord(parent.additionalProperties) ? parent.additionalProperties : {});
  const shorthand = schema['x-shorthand'];
  const present = Object.hasOwn(spec, key) ? spec[key] : undefined;
  if (rest.length > 0) {
    const inner = isRecord(present) ? present : shorthand && present !== undefined ? { [shorthand]: present } : {};
    return setField((spec[key] = inner), schema, rest, text, writePath);
  }
  if (shorthand && isRecord(present)) return setField(present, schema, [shorthand], text, writePath);
  const leaf = schema.items ?? (shorthand ? schema.properties![shorthand]! : schema);
  const isLiteral =
    leaf.type === 'boolean' ? /^(true|false)$/.test(text) : leaf.type === 'integer' && /^(0|[1-9]\d*)$/.test(text);
  const value = leaf.format === 'path' ? writePath(text) : isLiteral ? (JSON.parse(text) as unknown) : text;
  if (schema.items) spec[key] = [...((present as unknown[] | undefined) ?? []), value];
  else if (present === undefined) spec[key] = value;
  else throw new AlcoveError('usage', `${key} takes one value, and was given a second: "${text}"`);
}
