import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath } from '../base/bytes.ts';
import { positionText, type Problem, problemOf, unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { formatCount } from '../base/quantities.ts';
import { realPath } from '../base/real-path.ts';
import { labelOf } from '../base/resource-ref.ts';
import { matchesWildcard } from '../base/wildcard.ts';
import type { Fault } from './fault.ts';
import { findManifestFiles } from './find-files.ts';
import type { Memo } from './memo.ts';
import { type ParsedDocument, parseManifest } from './parse.ts';
import { manifestText, readManifestBytes } from './read-text.ts';
import type { Resource } from './resource.ts';
import { type Validated, validateDocument } from './validate.ts';

const MAX_RESOURCES = 10_000;

/** A resource, and where it is written. */
export interface Declaration {
  resource: Resource;
  file: string;
  document: ParsedDocument;
}

export interface Manifests {
  /** The real path of the folder or file. */
  path: string;
  found: 'folder' | 'file' | 'nothing';
  /** For this host. */
  declarations: Declaration[];
  /** For other hosts only. */
  elsewhere: Declaration[];
  problems: Problem[];
  /** The text of each file, as it was read. */
  texts: Map<string, string>;
}

export interface LoadOptions {
  /** Texts to read in place of files, to try an edit before it is saved. */
  edited?: ReadonlyMap<string, string>;
  memo?: Memo;
}

/** A document's meaning. One that is recalled is parsed only if somebody needs to know where a value is written. */
type Reading = Validated & { document: () => ParsedDocument };

/** Reads a manifest folder or file. */
export function loadManifests(path: string, paths: Paths, options: LoadOptions = {}): Manifests {
  const manifests: Manifests = {
    path,
    found: 'nothing',
    declarations: [],
    elsewhere: [],
    problems: [],
    texts: new Map(),
  };
  const { declarations, elsewhere, problems } = manifests;
  let files: string[] = [];
  try {
    const location = locate(path);
    manifests.path = location.path;
    manifests.found = location.found;
    files = filesAt(location);
  } catch (error) {
    problems.push(problemOf(error));
  }
  let count = 0;
  for (const file of new Set([...files, ...(options.edited?.keys() ?? [])])) {
    const readings = readFile(file, options, paths.home, manifests);
    if ((count += readings.length) > MAX_RESOURCES) {
      problems.push({
        code: 'limit',
        message: `there are more than ${formatCount(MAX_RESOURCES)} resources`,
        position: { file },
      });
      break;
    }
    for (const { resource, hosts, faults, document } of readings) {
      for (const fault of faults) problems.push(placeFault(document(), fault));
      if (!resource) continue;
      (isForHost(hosts, paths.host) ? declarations : elsewhere).push({
        resource,
        file,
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
    const isUnchanged = (file: string): boolean => manifests.texts.get(file) === manifestText(readManifestBytes(file));
    return files.length === manifests.texts.size && files.every(isUnchanged);
  } catch {
    // Loading them again says what is wrong.
    return false;
  }
}

type Location = Pick<Manifests, 'path' | 'found'>;

function locate(path: string): Location {
  const stats = unlessMissing(() => fs.statSync(fsPath(path)));
  if (!stats) return { path, found: 'nothing' };
  return { path: realPath(path), found: stats.isDirectory() ? 'folder' : 'file' };
}

function filesAt({ path, found }: Location): string[] {
  if (found === 'nothing') return [];
  return found === 'folder' ? findManifestFiles(path) : [path];
}

export function placeFault(document: ParsedDocument, { at, key, message, remedy }: Fault): Problem {
  return { code: 'bad-input', message, remedy, position: document.locate(at, key) };
}

function readFile(
  file: string,
  { edited, memo }: LoadOptions,
  home: string,
  { problems, texts }: Manifests,
): Reading[] {
  try {
    const text = edited?.get(file) ?? manifestText(readManifestBytes(file));
    texts.set(file, text);
    let parsed: ReturnType<typeof parseManifest> | undefined;
    const parse = (): NonNullable<typeof parsed> => (parsed ??= parseManifest(file, text));
    let meanings = memo?.recall(file, text);
    if (!meanings) {
      const { documents, problems: slips } = parse();
      for (const problem of slips) problems.push(problem);
      meanings = documents.map(({ value }) => validateDocument(value, dirname(file), home));
      if (slips.length === 0 && meanings.every(({ resource }) => resource)) memo?.keep(file, text, meanings);
    }
    return meanings.map((meaning, nth) => ({ ...meaning, document: () => parse().documents[nth]! }));
  } catch (error) {
    problems.push(problemOf(error));
    return [];
  }
}

/** Host names ignore case, and `desk` also stands for `desk.example.org`. */
function isForHost(hosts: string[] | undefined, host: string): boolean {
  const names = [host.toLowerCase(), host.toLowerCase().split('.')[0]!];
  return hosts?.some((pattern) => names.some((name) => matchesWildcard(pattern.toLowerCase(), name))) ?? true;
}

function repeatedNames(declarations: Declaration[]): Problem[] {
  const first = new Map<string, Declaration>();
  return declarations.flatMap((declaration) => {
    const { resource } = declaration;
    const at = ['metadata', 'name'];
    const earlier = first.get(labelOf(resource));
    if (earlier) {
      const message = `${labelOf(resource)} is already declared at ${positionText(earlier.document.locate(at))}`;
      return placeFault(declaration.document, {
        at,
        message,
        remedy: 'Rename one, or give each its own metadata.hosts.',
      });
    }
    first.set(labelOf(resource), declaration);
    return [];
  });
}
