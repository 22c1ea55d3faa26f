import { basename, join, relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { type Paths, resolvePath, shortenPath } from '../../base/paths.ts';
import { labelOf, type ResourceRef, sameResource } from '../../base/resource-ref.ts';
import { addResource } from '../../manifests/edit.ts';
import { schemas } from '../../manifests/generated/schemas.ts';
import type { Manifests } from '../../manifests/load.ts';
import type { KindName } from '../../manifests/resource.ts';
import { requiredKeys } from '../../manifests/schema.ts';
import { KIND_NAMES, kindNamed, makeResource } from '../../manifests/validate.ts';
import { kindOf } from '../../reconciler/desired/expand.ts';
import { readInventory } from '../../store/inventory.ts';
import { FLAG, type Input, inputSchema, oneOf, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { publishedReport } from '../reconcile/report.ts';
import { applyChange, type EditingResult, editingResult, saveChange, type SavedChange } from './change-manifests.ts';
import { pathForNewManifests } from './choose-manifests.ts';
import { catalogsIn, defaultExport, hashAdvice, scanInSharedDock } from './new-catalog.ts';
import { refuseUnfinishedRename } from './rename.ts';
import { specFromArguments } from './spec-from-arguments.ts';

export const KIND_WORDS = KIND_NAMES.map((kind) => kind.toLowerCase());

const OPTIONS = {
  file: TEXT,
  mount: TEXT,
  description: TEXT,
  hash: oneOf(['none', 'md5', 'sha256']),
  archives: FLAG,
  noExport: FLAG,
  tag: TEXT_LIST,
  set: TEXT_LIST,
};

/** `args` are the kind, the name, and then what the kind takes. */
export type AddInput = Input<typeof OPTIONS>;

/** Writes the manifest of a new resource, and applies it. */
export const add = defineOperation({
  name: 'add',
  access: 'write',
  input: inputSchema([2, Infinity], OPTIONS),
  async run(input, context): Promise<EditingResult> {
    const [word = '', name = ''] = input.args;
    const added = { kind: kindNamed(word), name };
    const saved = await saveNewResource(added, pathForNewManifests(context, input.file), input, context);
    const catalogs = saved.edits ? catalogsIn(saved.manifests) : [];
    const catalog = catalogs.find((each) => sameResource(each, added));
    // It comes before the scan, which may take hours.
    const advice = catalog && hashAdvice(catalog, catalogs, context.paths);
    if (advice) context.emit({ type: 'note', text: advice });

    const applied = await applyChange(context, saved);
    const report = catalog ? await scanInSharedDock(catalog, saved.manifests.declared, applied, context) : applied;
    return editingResult(report, [added]);
  },
  publish: ({ report }) => publishedReport(report),
});

export function saveNewResource(
  { kind, name }: { kind: KindName; name: string },
  path: string,
  input: AddInput,
  context: OperationContext,
): Promise<SavedChange> {
  const { paths, cwd } = context;
  return saveChange(context, path, (manifests) => {
    const absolute = (typed: string): string => resolvePath(typed, cwd, paths.home);
    const writePath = (typed: string): string => portablePath(absolute(typed), manifests, paths);
    const spec = specFromArguments(kind, input.args.slice(2), settingsOf(input), writePath, absolute);
    const defaults: Record<string, string> = {
      mount: join('~/Alcove', name),
      ...kindOf({ kind }).add.defaults?.(name, spec),
    };
    for (const key of requiredKeys(schemas[kind], spec)) spec[key] ??= defaults[key];
    const wantsExport = kind === 'Catalog' && spec.export === undefined && !input.noExport;
    const exportFile = wantsExport ? defaultExport(name, manifests, paths) : undefined;
    if (exportFile) spec.export = `./catalogs/${basename(exportFile)}`;
    // This throws for a mistake in the arguments, which should not be reported at a line of a file that was never saved.
    makeResource(kind, name, spec, { home: paths.home, folder: cwd });
    refuseTakenName({ kind, name }, manifests, paths);
    return addResource(manifests, { kind, metadata: { name, description: input.description }, spec });
  });
}

/** The options that stand for fields, written as values of `--set`. */
function settingsOf({ mount, hash, archives, tag = [], set = [] }: AddInput): string[] {
  const settings: string[] = [];
  if (mount !== undefined) settings.push(`mount=${mount}`);
  if (hash) settings.push(`hash=${hash}`);
  if (archives) settings.push('archives=true');
  return [...settings, ...tag.map((each) => `tags=${each}`), ...set];
}

/** A form of the path that also works on another machine, if there is one. */
function portablePath(path: string, manifests: Manifests, paths: Paths): string {
  const isInManifestFolder = manifests.found !== 'file' && isWithin(path, manifests.path);
  return isInManifestFolder ? `./${relative(manifests.path, path)}` : shortenPath(path, paths.home);
}

export function refuseTakenName(added: ResourceRef, manifests: Manifests, paths: Paths): void {
  const declaration = manifests.declarations.find(({ resource }) => sameResource(resource, added));
  const record = readInventory(paths).resources.find((each) => sameResource(each, added));
  const otherSource = record?.source === manifests.path ? undefined : record?.source;
  const declaredIn = declaration?.file ?? otherSource;
  if (declaredIn !== undefined) {
    throw new AlcoveError('refused', `${labelOf(added)} is already declared in ${declaredIn}`, {
      remedy: 'Choose another name, or use `alcove edit`.',
    });
  }
  // The new resource would get the data that is waiting for the renamed one.
  for (const { resource } of manifests.declarations) {
    if (resource.kind === added.kind && resource.renamedFrom === added.name)
      refuseUnfinishedRename(resource, manifests, paths);
  }
}
