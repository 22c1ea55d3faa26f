import { AlcoveError } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Fault } from './fault.ts';
import { schemas } from './generated/schemas.ts';
import type { Metadata } from '../base/generated/specs.ts';
import * as validators from './generated/validators.js';
import { withWorkingIgnore } from './ignore-paths.ts';
import { normalise, type NormaliseContext } from './normalise.ts';
import type { KindName, Resource, ResourceOf } from './resource.ts';
import { isMisspelt, schemaFaults, unknownKey } from './schema-faults.ts';

export const API_VERSION = 'alcove/v1';
export const KIND_NAMES = Object.keys(schemas).filter((name) => name !== 'metadata') as KindName[];

const TOP_KEYS = ['apiVersion', 'kind', 'metadata', 'spec'];

type SchemaName = KindName | 'metadata';

export interface Validated {
  /** Set if there are no faults. */
  resource?: Resource;
  hosts?: string[];
  faults: Fault[];
}

/** Checks one document against the schemas, and gives its resource. Relative paths count from `folder`. */
export function validateDocument(document: unknown, folder: string, home: string): Validated {
  if (!isRecord(document)) {
    return { faults: [{ at: [], message: `a manifest is a set of keys: ${TOP_KEYS.join(', ')}` }] };
  }
  const faults = [...checkChoice(document, 'apiVersion', [API_VERSION]), ...checkChoice(document, 'kind', KIND_NAMES)];
  const kind = KIND_NAMES.find((name) => name === document.kind);
  for (const key of Object.keys(document)) if (!TOP_KEYS.includes(key)) faults.push(unknownTopKey(key, kind));

  const context = { folder, home, faults };
  const metadata = validateSection(document, 'metadata', 'metadata', context);
  const spec = kind && validateSection(document, 'spec', kind, context);
  if (faults.length > 0) return { faults };
  const { hosts, ...rest } = metadata as Metadata;
  const resource = withWorkingIgnore({ kind, ...rest, spec } as Resource, context);
  return { resource, hosts, faults };
}

function checkChoice(document: Record<string, unknown>, key: string, choices: string[]): Fault[] {
  const value = document[key];
  if (value === undefined && isMisspelt(key, document, TOP_KEYS)) return [];
  const listed = `It must be ${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}.`;
  if (typeof value !== 'string') return [{ at: [key], message: `the manifest needs "${key}"`, remedy: listed }];
  if (choices.includes(value)) return [];
  return [{ at: [key], message: `unknown ${key} "${value}"`, remedy: didYouMean(value, choices) ?? listed }];
}

/** Gives the normalised value of `metadata` or `spec`, and adds its faults to the context. */
function validateSection(
  document: Record<string, unknown>,
  key: 'metadata' | 'spec',
  schemaName: SchemaName,
  context: NormaliseContext,
): unknown {
  if (document[key] === undefined && isMisspelt(key, document, TOP_KEYS)) return undefined;
  const schema = schemas[schemaName];
  const value = normalise(document[key] ?? {}, schema, [key], context);
  const validator = validators[schemaName];
  if (validator(value)) return value;
  // There may be more faults than a call can take as arguments, so they are not spread.
  for (const fault of schemaFaults(validator.errors ?? [], { at: [key], value, schema })) context.faults.push(fault);
  return value;
}

/** A key that belongs in a section has usually lost its indentation. */
function unknownTopKey(key: string, kind: KindName | undefined): Fault {
  const fault = unknownKey(key, TOP_KEYS, []);
  const isKeyOf = (name: SchemaName): boolean => Object.hasOwn(schemas[name].properties ?? {}, key);
  if (isKeyOf('metadata')) return { ...fault, remedy: 'Indent it under metadata.' };
  if (kind && isKeyOf(kind)) return { ...fault, remedy: 'Indent it under spec.' };
  return fault;
}

/** Makes a resource that has no file, from a spec as a person would write it. It throws if the spec is invalid. */
export function makeResource<K extends KindName>(
  kind: K,
  name: string,
  spec: object,
  { home, folder = '.', metadata }: { home: string; folder?: string; metadata?: Partial<Metadata> },
): Extract<Resource, ResourceOf<K>> {
  const { resource, faults } = validateDocument(
    { apiVersion: API_VERSION, kind, metadata: { ...metadata, name }, spec },
    folder,
    home,
  );
  if (resource) return resource as Extract<Resource, ResourceOf<K>>;
  throw new AlcoveError('bad-input', `${kind}/${name}: ${faults.map((fault) => fault.message).join('; ')}`, faults[0]);
}

/** A kind's name from any spelling: `playlist`, `search-folder`. */
export function kindNamed(word: string): KindName {
  const kind = KIND_NAMES.find((name) => name.toLowerCase() === word.toLowerCase().replaceAll('-', ''));
  if (kind) return kind;
  throw new AlcoveError('usage', `unknown kind "${word}"`, {
    remedy: didYouMean(word, KIND_NAMES) ?? `The kinds are ${KIND_NAMES.join(', ')}.`,
  });
}
