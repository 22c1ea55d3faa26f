import { AlcoveError } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Fault } from './fault.ts';
import { schemas } from './generated/schemas.ts';
import type { Metadata } from './generated/specs.ts';
import * as validators from './generated/validators.js';
import { normalise, type Normalising } from './normalise.ts';
import type { KindName, Resource, ResourceOf } from './resource.ts';
import { isMisspelt, schemaFaults, unknownKey } from './schema-faults.ts';

export const API_VERSION = 'alcove/v1';
export const KIND_NAMES = Object.keys(schemas).filter((name) => name !== 'metadata') as KindName[];

const TOP_KEYS = ['apiVersion', 'kind', 'metadata', 'spec'];

export interface Validated {
  /** Set if there are no faults. */
  resource?: Resource;
  hosts?: string[];
  faults: Fault[];
}

/** Checks one document against the schemas, and gives its meaning. */
export function validateDocument(document: unknown, folder: string, home: string): Validated {
  if (!isRecord(document))
    return { faults: [{ at: [], message: `a manifest is a set of keys: ${TOP_KEYS.join(', ')}` }] };
  const context: Normalising = { folder, home, faults: [] };
  const { faults } = context;
  const expect = (key: string, choices: string[]): void => {
    const value = document[key];
    if (choices.includes(value as string) || (value === undefined && isMisspelt(key, document, TOP_KEYS))) return;
    const listed = `It must be ${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}.`;
    if (typeof value !== 'string') faults.push({ at: [key], message: `the manifest needs "${key}"`, remedy: listed });
    else faults.push({ at: [key], message: `unknown ${key} "${value}"`, remedy: didYouMean(value, choices) ?? listed });
  };
  expect('apiVersion', [API_VERSION]);
  expect('kind', KIND_NAMES);
  const kind = KIND_NAMES.find((name) => name === document.kind);
  for (const key of Object.keys(document).filter((each) => !TOP_KEYS.includes(each))) faults.push(strayKey(key, kind));

  const section = (key: string, name: KindName | 'metadata'): unknown => {
    if (document[key] === undefined && isMisspelt(key, document, TOP_KEYS)) return undefined;
    const value = normalise(document[key] ?? {}, schemas[name], [key], context);
    const validate = validators[name];
    if (!validate(value)) faults.push(...schemaFaults(validate.errors ?? [], value, schemas[name], [key]));
    return value;
  };
  const metadata = section('metadata', 'metadata');
  const spec = kind && section('spec', kind);
  if (faults.length > 0) return { faults };
  const { hosts, ...rest } = metadata as Metadata;
  return { resource: { kind, ...rest, spec } as Resource, hosts, faults };
}

/** A key that is known further in has usually lost its indentation. */
function strayKey(key: string, kind: KindName | undefined): Fault {
  const fault = unknownKey(key, TOP_KEYS, []);
  const isIn = (name: KindName | 'metadata'): boolean => Object.hasOwn(schemas[name].properties ?? {}, key);
  const home = isIn('metadata') ? 'metadata' : kind && isIn(kind) ? 'spec' : undefined;
  return home ? { ...fault, remedy: `Indent it under ${home}.` } : fault;
}

/** A resource made in memory, from a spec as it would be typed. Relative paths start from `folder`. Throws if it is invalid. */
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
