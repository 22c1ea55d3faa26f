// Edits splice the text, so comments and layout stay as they are. Nothing is written until `saveEdits`.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { isMap, isScalar, stringify } from 'yaml';
import { fsPath } from '../base/bytes.ts';
import { AlcoveError } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { labelOf, sameResource, selects, isOpenSelector } from '../base/resource-ref.ts';
import { isManifestName } from './find-files.ts';
import type { Metadata } from './generated/specs.ts';
import type { Declaration, Manifests } from './load.ts';
import type { KeyPath } from './parse.ts';
import { manifestText, readManifestBytes } from './read-text.ts';
import { API_VERSION } from './validate.ts';

/** New texts by file. An empty text removes the file. */
export type Edits = Map<string, string>;

interface Splice {
  file: string;
  from: number;
  to: number;
  text: string;
}

export const SCHEMA_FILE = '.alcove.schema.json';
export const SCHEMA_LINE = `# yaml-language-server: $schema=./${SCHEMA_FILE}\n`;

const textOf = (file: string): string => manifestText(readManifestBytes(file));

/** Adds a resource to `edits`: in a file of its own, or at the end of the manifests if they are one file. */
export function addResource(
  manifests: Pick<Manifests, 'path' | 'found'>,
  resource: { kind: string; metadata: Pick<Metadata, 'name'> & Partial<Metadata>; spec: object },
  edits: Edits = new Map(),
): Edits {
  const { path, found } = manifests;
  const text = stringify({ apiVersion: API_VERSION, ...resource }, { lineWidth: 0, aliasDuplicateObjects: false });
  if (found === 'file')
    return edits.set(path, `${(edits.get(path) ?? textOf(path)).replace(/\n?$/, '\n')}---\n${text}`);
  if (found === 'nothing' && isManifestName(basename(path))) return edits.set(path, text);
  const stem =
    resource.metadata.name
      .replace(/[^\p{L}\p{N}_-]+/gu, '-')
      .replace(/^-|-$/g, '')
      .toLowerCase() || 'resource';
  for (let attempt = 0; ; attempt++) {
    const file = join(
      path,
      `${[stem, attempt > 0 && resource.kind.toLowerCase(), attempt > 1 && attempt].filter(Boolean).join('-')}.yaml`,
    );
    if (edits.has(file) || fs.lstatSync(fsPath(file), { throwIfNoEntry: false })) continue;
    return edits.set(file, (fs.existsSync(fsPath(join(path, SCHEMA_FILE))) ? SCHEMA_LINE : '') + text);
  }
}

/** Cuts resources out. A file goes with its last resource, unless it holds one that is commented out. */
export function removeResources({ declarations, elsewhere }: Manifests, doomed: Declaration[]): Edits {
  const edits = spliced(
    doomed.map(({ file, document: { range, root } }) => {
      const text = textOf(file);
      const lineEnd = text.indexOf('\n', root.range[1] - 1);
      return { file, from: range[0], to: lineEnd < 0 ? text.length : lineEnd + 1, text: '' };
    }),
  );
  const stays = new Set(
    [...declarations, ...elsewhere].filter((each) => !doomed.includes(each)).map(({ file }) => file),
  );
  for (const [file, rest] of edits)
    if (!stays.has(file) && !/^\s*#[\s#]*(apiVersion|kind):/m.test(rest)) edits.set(file, '');
  return edits;
}

/**
 * Changes a name, notes the old one in `renamedFrom` so that every machine carries the data over, and mends each `in:`
 * that holds it. It does so for every host, since one `in:` may mean another resource of that name on each.
 */
export function renameResource({ declarations, elsewhere }: Manifests, { resource }: Declaration, name: string): Edits {
  const all = [...declarations, ...elsewhere];
  const splices = all.filter((each) => sameResource(each.resource, resource)).flatMap((each) => naming(each, name));
  for (const other of ['Database', 'Catalog'].includes(resource.kind) ? all : []) {
    for (const [way, selector] of selectorsIn(other.document.value, [])) {
      if (isOpenSelector(selector) || !selects(selector, resource)) continue;
      splices.push(replacement(other, way, selector.slice(0, selector.indexOf('/') + 1) + name));
    }
  }
  return spliced(splices.filter((splice) => splice !== undefined));
}

function naming(renamed: Declaration, name: string): (Splice | undefined)[] {
  const { resource, file, document } = renamed;
  const metadata = document.nodeAt(['metadata']);
  const newName = replacement(renamed, ['metadata', 'name'], name);
  if (!isMap(metadata) || !newName) {
    throw new AlcoveError('refused', `the name of ${labelOf(resource)} comes from an alias`, {
      remedy: 'Rename it with `alcove edit`.',
    });
  }
  if (metadata.has('renamedFrom')) return [newName, replacement(renamed, ['metadata', 'renamedFrom'], resource.name)];
  const [indent] = /^ */.exec(document.locate(['metadata', 'name'], true).excerpt!)!;
  const at = metadata.flow ? newName.to : `${textOf(file)}\n`.indexOf('\n', newName.to);
  const text = `${metadata.flow ? ', ' : `\n${indent}`}renamedFrom: ${scalar(resource.name)}`;
  return [newName, { file, from: at, to: at, text }];
}

function selectorsIn(value: unknown, way: KeyPath): [KeyPath, string][] {
  if (way.includes('in') && typeof value === 'string') return [[way, value]];
  const inner = Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
  return inner.flatMap(([key, item]) => selectorsIn(item, [...way, key]));
}

/** Undefined for an alias, which changes with its anchor. */
function replacement({ file, document }: Declaration, way: KeyPath, value: string): Splice | undefined {
  const node = document.nodeAt(way);
  if (!isScalar(node)) return undefined;
  const [from, end] = node.range;
  const text = textOf(file);
  // A block scalar ends after its line's end, and an empty value starts after the blanks that follow its key.
  if (from < end) return { file, from, to: text.slice(0, end).trimEnd().length, text: scalar(value) };
  const at = text.slice(0, from).trimEnd().length;
  return { file, from: at, to: at, text: ` ${scalar(value)}` };
}

/** Safe both in a block and between brackets. */
function scalar(text: string): string {
  return /^[\p{L}\p{N}][\p{L}\p{N}_./-]*$/u.test(text) && text !== 'null' ? text : JSON.stringify(text);
}

function spliced(splices: Splice[]): Edits {
  const edits: Edits = new Map();
  for (const { file, from, to, text } of splices.toSorted((a, b) => b.from - a.from)) {
    const before = edits.get(file) ?? textOf(file);
    edits.set(file, before.slice(0, from) + text + before.slice(to));
  }
  return edits;
}
