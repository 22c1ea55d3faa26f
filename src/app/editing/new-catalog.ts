// What `add` does for a catalog beyond writing down its arguments.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath, realPath } from '../../base/bytes.ts';
import { unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf, type ResourceRef, sameResource } from '../../base/resource-ref.ts';
import type { Manifests } from '../../manifests/load.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { Declared } from '../../reconciler/desired/admit.ts';
import { listIndexes, readIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';
import type { Report } from '../reconcile/report.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { lookAtDrive } from './drive.ts';

type Catalog = ResourceOf<'Catalog'>;

/** The catalogs of all hosts. */
export function catalogsIn({ declarations, elsewhere }: Manifests): Catalog[] {
  return [...declarations, ...elsewhere]
    .map(({ resource }) => resource)
    .filter((resource) => resource.kind === 'Catalog');
}

/** Where a new catalog is exported to, if the manifests are in a git work tree. Without that, git would not have it. */
export function defaultExport(name: string, manifests: Manifests, paths: Paths): string | undefined {
  const folder = manifests.found === 'file' ? dirname(manifests.path) : manifests.path;
  if (!isInWorkTree(unlessMissing(() => realPath(folder)) ?? folder)) return undefined;
  const taken = new Set(catalogsIn(manifests).map(({ spec }) => spec.export));
  // A catalog that was removed and is added again gets its own file back. Any other file may be another disk's record.
  const formerFile = listIndexes(paths, () => undefined, [name]).find(({ exported }) => exported)?.exported?.path;
  for (let number = 1; ; number++) {
    const file = join(folder, 'catalogs', `${name}${number > 1 ? `-${number}` : ''}.jsonl`);
    if (!taken.has(file) && (file === formerFile || !fs.existsSync(fsPath(file)))) return file;
  }
}

function isInWorkTree(folder: string): boolean {
  if (fs.existsSync(fsPath(join(folder, '.git')))) return true;
  return folder !== '/' && isInWorkTree(dirname(folder));
}

/** What the new catalog's `hash` will cost, if anything. */
export function hashAdvice({ name, spec }: Catalog, catalogs: Catalog[], paths: Paths): string | undefined {
  const change = `\`alcove edit ${labelOf({ kind: 'Catalog', name })}\` changes that`;
  const stored = listIndexes(paths, () => undefined).filter((index) => index.name !== name);
  const declared = catalogs.filter((other) => other.name !== name);
  const inUse = [...declared.map((other) => other.spec.hash), ...stored.map(({ scans }) => scans[0]?.hash)];
  if (spec.hash === 'none') {
    // A catalog without a source gets its hashes from an export or an import.
    if (spec.source === undefined) return undefined;
    const better = inUse.includes('md5') && !inUse.includes('sha256') ? 'md5' : 'sha256';
    return (
      `With \`hash: none\`, \`verify\` can't see rot in ${name}, and its copies are matched by name and size alone, ` +
      `which is unconfirmed. \`hash: ${better}\` reads the disk once; ${change}.`
    );
  }
  const other = spec.hash === 'md5' ? 'sha256' : 'md5';
  if (!inUse.includes(other)) return undefined;
  return (
    `${name} has \`hash: ${spec.hash}\`, but other catalogs have ${other}. Copies between them are matched by name and ` +
    `size alone, which is unconfirmed; ${change}.`
  );
}

/**
 * `apply` does not scan a new catalog that shares its source, since it can't know whose disk is in the dock.
 * Whoever adds one means the disk that is there, unless that has a catalog already.
 */
export async function scanInSharedDock(
  catalog: Catalog,
  declared: Declared,
  applied: Report,
  context: OperationContext,
): Promise<Report> {
  const { source } = catalog.spec;
  const isOwn = (ref: Partial<ResourceRef>): boolean => sameResource(catalog, { kind: '', name: '', ...ref });
  if (typeof source !== 'string' || !applied.waiting.some(isOwn) || applied.errors.some(isOwn)) return applied;
  if (readIndex(context.paths, { kind: 'Catalog', name: catalog.name })?.scans[0]) return applied;
  const { obstacle, connection } = await lookAtDrive(source, context.paths);
  if (obstacle) {
    if (connection) context.emit({ type: 'note', text: obstacle });
    return applied;
  }
  const scanned = await runRequest(context, { goal: 'update', selectors: [labelOf(catalog)] });
  if (scanned.errors.length > 0) return { ...applied, errors: [...applied.errors, ...scanned.errors] };
  // The catalog's mount, and whatever else needs its scan, can now be made.
  const rest = await runRequest(context, { goal: 'apply', declared });
  const earlier = applied.changes.filter((change) => !isOwn(change) || change.role !== 'describe');
  return { ...rest, changes: [...earlier, ...scanned.changes, ...rest.changes] };
}
