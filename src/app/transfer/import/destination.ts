import { AlcoveError, type Problem } from '../../../base/error.ts';
import { labelOf, type ResourceRef } from '../../../base/resource-ref.ts';
import { addResource, type Edits, type NewResource } from '../../../manifests/edit.ts';
import type { Manifests } from '../../../manifests/load.ts';
import type { Resource } from '../../../manifests/resource.ts';
import { readDeclared } from '../../../reconciler/desired/declare.ts';
import { saveChange } from '../../editing/change-manifests.ts';
import { pathForNewManifests } from '../../editing/choose-manifests.ts';
import type { OperationContext } from '../../operation.ts';
import { runRequest } from '../../reconcile/run-request.ts';
import type { ImportStep } from './importer.ts';

/**
 * The manifests that an import adds to. An import can take long, so it holds no lock while it stores data. It collects
 * the new manifests here, and they are added to the files as those are at the end.
 */
export class Destination {
  readonly problems: Problem[];
  /** What the manifests declared when the import began, for this host or any other. */
  readonly resources: Resource[];
  readonly #context: OperationContext;
  readonly #path: string;
  /** By the label of each resource. */
  readonly #newManifests = new Map<string, NewResource>();

  constructor(context: OperationContext, file: string | undefined) {
    const manifests = readDeclared(context.paths, pathForNewManifests(context, file));
    this.problems = manifests.problems;
    this.resources = resourcesOf(manifests);
    this.#context = context;
    this.#path = manifests.path;
  }

  /** Whether the `source` of an inventory record is these manifests. */
  isSource(source: string): boolean {
    return source === this.#path;
  }

  declares({ kind, name }: ResourceRef): boolean {
    if (this.#newManifests.has(labelOf({ kind, name }))) return true;
    return this.resources.some((each) => each.kind === kind && each.name === name);
  }

  /** Notes a manifest to write, unless that resource has one. */
  declare({ kind, name }: ResourceRef, spec: object, description = ''): void {
    if (this.declares({ kind, name })) return;
    const metadata = description ? { name, description } : { name };
    this.#newManifests.set(labelOf({ kind, name }), { kind, metadata, spec });
  }

  /** Writes the new manifests and applies them, and no others. */
  async *saveAndApply(): AsyncGenerator<ImportStep> {
    if (this.#newManifests.size === 0) return;
    const { edits, manifests } = await saveChange(this.#context, this.#path, (current) => this.#editsTo(current));
    for (const file of edits?.keys() ?? []) yield { type: 'saved', file };
    const [problem] = manifests.problems;
    if (problem) throw AlcoveError.from(problem);

    const { source, resources } = manifests.declared;
    const added = resources.filter((resource) => this.#newManifests.has(labelOf(resource)));
    const declared = { source, resources: added, partial: true };
    // Importers choose names that are free, so `adopt` takes over only what `alcove as` made from the same original.
    yield { type: 'applied', report: await runRequest(this.#context, { goal: 'apply', declared, adopt: true }) };
  }

  #editsTo(manifests: Manifests): Edits {
    const { path, found } = manifests;
    const edits: Edits = new Map();
    const isNewFile = found === 'nothing' && /\.ya?ml$/.test(path);
    if (isNewFile) edits.set(path, '# Written by alcove import.');
    // Another command may have declared one of them meanwhile. Its manifest is kept.
    const declared = new Set(resourcesOf(manifests).map(labelOf));
    for (const [label, manifest] of this.#newManifests) {
      if (!declared.has(label)) addResource(manifests, manifest, edits);
    }
    return edits;
  }
}

function resourcesOf({ declarations, elsewhere }: Manifests): Resource[] {
  return [...declarations, ...elsewhere].map(({ resource }) => resource);
}
