// Reads a manifest folder or file. Each file is parsed into documents (`parse.ts`), and each document is normalised and
// checked against its schema (`validate.ts`). Checks that need the kinds come later, in `reconciler/desired/declare.ts`.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath, realPath } from '../base/bytes.ts';
import { changeStamp, isUnchanged } from '../base/change-stamp.ts';
import { positionText, type Position, type Problem, problemOf, unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { formatCount } from '../base/quantities.ts';
import { labelOf } from '../base/resource-ref.ts';
import { matchesWildcard } from '../base/wildcard.ts';
import type { Fault } from './fault.ts';
import { findManifestFiles } from './find-files.ts';
import type { CheckedDocument, Memo } from './memo.ts';
import { type ParsedDocument, type ParsedFile, parseManifest } from './parse.ts';
import { readManifest, readManifestText } from './read-text.ts';
import type { Resource } from './resource.ts';
import { validateDocument } from './validate.ts';
import { findWarnings, warningsInForce } from './warnings/find-warnings.ts';

const MAX_RESOURCES = 10_000;

/** A resource, and where it is written. */
export interface Declaration {
  resource: Resource;
  file: string;
  /** The text of the whole file. */
  text: string;
  document: ParsedDocument;
}

export interface Manifests {
  /** The real path of the folder or file. */
  path: string;
  found: 'folder' | 'file' | 'nothing';
  /** The resources for this host. */
  declarations: Declaration[];
  /** The resources for other hosts only. */
  elsewhere: Declaration[];
  problems: Problem[];
  /** Settings that are valid, but can't work as they were meant. Those for other hosts count too. */
  warnings: Problem[];
  /** The text of each file, as it was read. */
  texts: Map<string, string>;
  /** The change stamp of each file, if it had one when it was read. */
  stamps: Map<string, string | undefined>;
}

export interface LoadOptions {
  /** Texts to read in place of files, to try an edit before it is saved. */
  edited?: ReadonlyMap<string, string>;
  memo?: Memo;
}

/** A validated document. If it comes from the memo, its file is parsed only when `document` is called. */
type LoadedDocument = CheckedDocument & { text: string; document: () => ParsedDocument };

type Location = Pick<Manifests, 'path' | 'found'>;

export function loadManifests(path: string, paths: Paths, options: LoadOptions = {}): Manifests {
  const manifests: Manifests = {
    path,
    found: 'nothing',
    declarations: [],
    elsewhere: [],
    problems: [],
    warnings: [],
    texts: new Map(),
    stamps: new Map(),
  };
  const { declarations, elsewhere, problems } = manifests;
  let files: string[] = [];
  try {
    Object.assign(manifests, locate(path));
    files = filesAt(manifests);
  } catch (error) {
    problems.push(problemOf(error));
  }

  let count = 0;
  for (const file of new Set([...files, ...(options.edited?.keys() ?? [])])) {
    const documents = loadFile(file, options, paths.home, manifests);
    count += documents.length;
    if (count > MAX_RESOURCES) {
      const message = `there are more than ${formatCount(MAX_RESOURCES)} resources`;
      problems.push({ code: 'limit', message, position: { file } });
      break;
    }
    for (const { resource, hosts, faults, warnings, text, document } of documents) {
      manifests.warnings.push(...warningsInForce(warnings));
      for (const fault of faults) problems.push(locateFault(document(), fault));
      if (!resource) continue;
      const list = isForHost(hosts, paths.host) ? declarations : elsewhere;
      list.push({
        resource,
        file,
        text,
        get document() {
          return document();
        },
      });
    }
  }
  problems.push(...repeatedNames(declarations));
  return manifests;
}

/** Whether `loadManifests(path)` would now read the same files with the same texts. It parses nothing. */
export function isUpToDate(path: string, manifests: Manifests): boolean {
  try {
    const location = locate(path);
    if (location.path !== manifests.path || location.found !== manifests.found) return false;
    const files = filesAt(location);
    const isSame = (file: string): boolean =>
      isUnchanged(manifests.stamps.get(file), changeStamp(fs.statSync(fsPath(file)))) ||
      manifests.texts.get(file) === readManifestText(file);
    return files.length === manifests.texts.size && files.every(isSame);
  } catch {
    // Loading them again says what is wrong.
    return false;
  }
}

/** When a manifest, or a folder in which one could be, was last changed: in milliseconds since 1970. */
export function lastChangeOf({ path, found }: Location): number {
  const folders = new Set<string>();
  const files = found === 'folder' ? findManifestFiles(path, folders) : [path];
  let latest = 0;
  for (const each of [...files, ...folders]) {
    const stats = unlessMissing(() => fs.statSync(fsPath(each)));
    latest = Math.max(latest, stats?.ctimeMs ?? 0);
  }
  return latest;
}

export function locateFault(document: ParsedDocument, { at, key, inValue, message, remedy }: Fault): Problem {
  const position = document.locate(at, key);
  return { code: 'bad-input', message, remedy, position: inValue ? narrowed(position, inValue) : position };
}

/** Moves the caret into the value. It stays on the whole of one that is written with escapes or over several lines. */
function narrowed(value: Position, { excerpt = '', column = 1, length }: Position): Position {
  const start = value.excerpt?.indexOf(excerpt, (value.column ?? 1) - 1) ?? -1;
  return start < 0 ? value : { ...value, column: start + column, length };
}

function locate(path: string): Location {
  const stats = unlessMissing(() => fs.statSync(fsPath(path)));
  if (!stats) return { path, found: 'nothing' };
  return { path: realPath(path), found: stats.isDirectory() ? 'folder' : 'file' };
}

function filesAt({ path, found }: Location): string[] {
  if (found === 'nothing') return [];
  return found === 'folder' ? findManifestFiles(path) : [path];
}

/** Adds the file's text, and any problems of reading or parsing it, to `manifests`. */
function loadFile(file: string, { edited, memo }: LoadOptions, home: string, manifests: Manifests): LoadedDocument[] {
  try {
    const editedText = edited?.get(file);
    const { text, stamp } = editedText === undefined ? readManifest(file) : { text: editedText, stamp: undefined };
    manifests.stamps.set(file, stamp);
    manifests.texts.set(file, text);
    let parsed: ParsedFile | undefined;
    const parse = (): ParsedFile => (parsed ??= parseManifest(file, text));
    let validated = memo?.recall(file, text);
    if (!validated) {
      const { documents, problems } = parse();
      for (const problem of problems) manifests.problems.push(problem);
      validated = documents.map((document) => checkDocument(document, text, dirname(file), home));
      const isValid = problems.length === 0 && validated.every(({ resource }) => resource);
      if (isValid) memo?.keep(file, text, validated);
    }
    return validated.map((each, index) => ({ ...each, text, document: () => parse().documents[index]! }));
  } catch (error) {
    manifests.problems.push(problemOf(error));
    return [];
  }
}

function checkDocument(document: ParsedDocument, text: string, folder: string, home: string): CheckedDocument {
  const validated = validateDocument(document.value, folder, home);
  const { resource } = validated;
  return { ...validated, warnings: resource ? findWarnings(document, text, resource, { folder, home }) : [] };
}

/** Host names ignore case, and `desk` also stands for `desk.example.org`. */
function isForHost(patterns: string[] | undefined, host: string): boolean {
  if (patterns === undefined) return true;
  const fullName = host.toLowerCase();
  const names = [fullName, fullName.replace(/\..*/s, '')];
  return patterns.some((pattern) => names.some((name) => matchesWildcard(pattern.toLowerCase(), name)));
}

function repeatedNames(declarations: Declaration[]): Problem[] {
  const at = ['metadata', 'name'];
  const firstByLabel = new Map<string, Declaration>();
  const problems: Problem[] = [];
  for (const declaration of declarations) {
    const label = labelOf(declaration.resource);
    const first = firstByLabel.get(label);
    if (!first) {
      firstByLabel.set(label, declaration);
      continue;
    }
    const message = `${label} is already declared at ${positionText(first.document.locate(at))}`;
    const remedy = 'Rename one, or give each its own metadata.hosts.';
    problems.push(locateFault(declaration.document, { at, message, remedy }));
  }
  return problems;
}
