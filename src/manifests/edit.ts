// Edits replace pieces of the text that was read, so comments and layout stay as they are.
// Nothing is written until `saveEdits`.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { isMap, isScalar, stringify } from 'yaml';
import { fsPath } from '../base/bytes.ts';
import { AlcoveError } from '../base/error.ts';
import { isRecord } from '../base/is-record.ts';
import { labelOf } from '../base/resource-ref.ts';
import type { KeyPath } from './fault.ts';
import { isManifestName } from './find-files.ts';
import { SCHEMA_FILE, SCHEMA_LINE } from './folder.ts';
import type { Metadata } from '../base/generated/specs.ts';
import type { Declaration, Manifests } from './load.ts';
import { API_VERSION } from './validate.ts';

/** The new text of each file. An empty text removes the file. */
export type Edits = Map<string, string>;

/** Puts `text` in place of a range of a file's text. */
export interface Splice {
  file: string;
  from: number;
  to: number;
  text: string;
}

export interface NewResource {
  kind: string;
  metadata: Pick<Metadata, 'name'> & Partial<Metadata>;
  spec: object;
}

const COMMENTED_OUT_RESOURCE = /^[ \t]*#[ \t#]*(apiVersion|kind):/m;

/** Adds a resource to `edits`: in a file of its own, or at the end of the manifests if they are one file. */
export function addResource(
  { path, found, texts }: Pick<Manifests, 'path' | 'found' | 'texts'>,
  resource: NewResource,
  edits: Edits = new Map(),
): Edits {
  const text = stringify({ apiVersion: API_VERSION, ...resource }, { lineWidth: 0, aliasDuplicateObjects: false });
  const isOneFile = found === 'file' || (found === 'nothing' && isManifestName(basename(path)));
  if (isOneFile) {
    const before = edits.get(path) ?? texts.get(path);
    return edits.set(path, before === undefined ? text : `${before.replace(/\n?$/, '\n')}---\n${text}`);
  }
  const header = fs.existsSync(fsPath(join(path, SCHEMA_FILE))) ? SCHEMA_LINE : '';
  return edits.set(freeFileFor(resource, path, edits), header + text);
}

/** The first of `music.yaml`, `music-playlist.yaml`, `music-playlist-2.yaml` and so on that is not taken. */
function freeFileFor({ kind, metadata }: NewResource, folder: string, edits: Edits): string {
  const plainName = metadata.name.replace(/[^\p{L}\p{N}_-]+/gu, '-').replace(/^-|-$/g, '');
  const stem = plainName.toLowerCase() || 'resource';
  for (let attempt = 0; ; attempt++) {
    const kindSuffix = attempt > 0 ? `-${kind.toLowerCase()}` : '';
    const numberSuffix = attempt > 1 ? `-${attempt}` : '';
    const file = join(folder, `${stem}${kindSuffix}${numberSuffix}.yaml`);
    if (!edits.has(file) && !fs.lstatSync(fsPath(file), { throwIfNoEntry: false })) return file;
  }
}

/** Cuts resources out. A file is removed with its last resource, unless it has one that is commented out. */
export function removeResources({ declarations, elsewhere }: Manifests, removed: Declaration[]): Edits {
  const edits = applySplices(removed, removed.map(documentRemoval));
  const isRemoved = new Set(removed);
  const kept = [...declarations, ...elsewhere].filter((declaration) => !isRemoved.has(declaration));
  const filesInUse = new Set(kept.map(({ file }) => file));
  for (const [file, rest] of edits) {
    if (!filesInUse.has(file) && !COMMENTED_OUT_RESOURCE.test(rest)) edits.set(file, '');
  }
  return edits;
}

function documentRemoval({ file, text, document }: Declaration): Splice {
  const lineEnd = text.indexOf('\n', document.root.range[1] - 1);
  return { file, from: document.range[0], to: lineEnd < 0 ? text.length : lineEnd + 1, text: '' };
}

/** Sets a resource's name, and its `renamedFrom`, by which every machine carries the data over. */
export function nameSplices(declaration: Declaration, name: string): Splice[] {
  const { resource, file, text, document } = declaration;
  const metadata = document.nodeAt(['metadata']);
  const newName = valueSplice(declaration, ['metadata', 'name'], name);
  if (!isMap(metadata) || !newName) {
    throw new AlcoveError('refused', `the name of ${labelOf(resource)} comes from an alias`, {
      remedy: 'Rename it with `alcove edit`.',
    });
  }
  if (metadata.has('renamedFrom')) {
    const formerName = valueSplice(declaration, ['metadata', 'renamedFrom'], resource.name);
    return formerName ? [newName, formerName] : [newName];
  }
  const entry = `renamedFrom: ${yamlScalar(resource.name)}`;
  if (metadata.flow) return [newName, { file, from: newName.to, to: newName.to, text: `, ${entry}` }];
  const indent = /^ */.exec(document.locate(['metadata', 'name'], true).excerpt ?? '')?.[0] ?? '';
  const lineEnd = `${text}\n`.indexOf('\n', newName.to);
  return [newName, { file, from: lineEnd, to: lineEnd, text: `\n${indent}${entry}` }];
}

/** The texts that are written at a key path, which may have one value or a list, each with its own key path. */
export function valuesAt({ document }: Declaration, keyPath: readonly string[]): [KeyPath, string][] {
  let value = document.value;
  for (const key of keyPath) value = isRecord(value) ? value[key] : undefined;
  if (typeof value === 'string') return [[[...keyPath], value]];
  const items: unknown[] = Array.isArray(value) ? value : [];
  return items.flatMap((item, index) => (typeof item === 'string' ? [[[...keyPath, index], item]] : []));
}

/** Replaces one value. It gives undefined for an alias, which changes with its anchor. */
export function valueSplice({ file, text, document }: Declaration, at: KeyPath, value: string): Splice | undefined {
  const node = document.nodeAt(at);
  if (!isScalar(node)) return undefined;
  const [start, end] = node.range;
  // The range of a block scalar includes its last line end, which must stay.
  if (start < end) return { file, from: start, to: text.slice(0, end).trimEnd().length, text: yamlScalar(value) };
  // An empty value starts after the blanks that follow its key.
  const afterKey = text.slice(0, start).trimEnd().length;
  return { file, from: afterKey, to: afterKey, text: ` ${yamlScalar(value)}` };
}

/** Text as YAML that is safe both in a block and between brackets. */
function yamlScalar(text: string): string {
  const needsNoQuotes = /^[\p{L}\p{N}][\p{L}\p{N}_./-]*$/u.test(text) && text !== 'null';
  return needsNoQuotes ? text : JSON.stringify(text);
}

/** The new texts of the files of `declarations`. The splices must not overlap. */
export function applySplices(declarations: Declaration[], splices: Splice[]): Edits {
  const splicesByFile = new Map<string, Splice[]>(splices.map(({ file }) => [file, []]));
  for (const splice of splices.toSorted((a, b) => a.from - b.from)) splicesByFile.get(splice.file)?.push(splice);
  const edits: Edits = new Map();
  for (const { file, text } of declarations) {
    const inFile = splicesByFile.get(file);
    if (!inFile || edits.has(file)) continue;
    let result = '';
    let copiedTo = 0;
    for (const splice of inFile) {
      result += text.slice(copiedTo, splice.from) + splice.text;
      copiedTo = splice.to;
    }
    edits.set(file, result + text.slice(copiedTo));
  }
  return edits;
}
