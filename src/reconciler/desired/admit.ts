import { isWithin } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Resource } from '../../manifests/resource.ts';
import type { InventoryRecord, Inventory } from '../../store/inventory.ts';
import { specDifferences } from './differences.ts';
import { type Failure, failureOf, type Wait } from '../report.ts';

/** The resources that one source declares. A source is where resources come from, and it owns their names. */
export interface Declared {
  /** The real path of a manifest folder or file, `git URL`, or a phrase such as "a one-off mount". */
  source: string;
  /** The path that was given, if it leads to `source` by a link. */
  link?: string;
  resources: Resource[];
  /** Settings in the manifests that can't work as they were meant. */
  warnings?: Problem[];
  /** These are only some of the source's resources, so none is pruned. */
  partial?: boolean;
  commit?: string;
  /** A git submodule among the manifests that is not checked out. What seems to be gone may be declared in it. */
  absentSubmodule?: string;
  /**
   * The manifests as they are now, or this same object if no file has changed. It throws if they have become invalid.
   * Call it under the pass lock, so that an old reading never prunes what another command has just declared.
   */
  refresh?(): Declared;
}

export interface AdmitOptions {
  /** Prune even where a guard says not to. */
  force?: boolean;
  /** Take names over from other sources. */
  adopt?: boolean;
  /** No person asked for this pass. */
  unattended?: boolean;
}

export interface Admission {
  inventory: Inventory;
  /** By label, what is new or different in a resource's record. */
  edits: Map<string, string>;
  errors: Failure[];
  waiting: Wait[];
}

export const NEW = 'new';

/** Gives the inventory with a source's resources recorded, and those that it no longer declares marked as leaving. Pure. */
export function admit(inventory: Inventory, declared: Declared, host: string, options: AdmitOptions): Admission {
  const before = followingLink(inventory, declared);
  const source = enclosingSource(before, declared.source) ?? declared.source;
  const mayPrune = !declared.partial && source === declared.source;
  const records = new Map(before.resources.map((record) => [labelOf(record), record]));
  const admission: Admission = { inventory: before, edits: new Map(), errors: [], waiting: [] };

  for (const resource of declared.resources) {
    const known = records.get(labelOf(resource));
    const isForeign = known && !known.leaving && !isPartOf(known.source, source);
    if (isForeign && !options.adopt) {
      const remedy = 'Rename it, or take the name over with --adopt.';
      admission.errors.push(
        failureOf(resource, { code: 'refused', message: `this name belongs to ${known.source}`, remedy }),
      );
      continue;
    }
    const edit = isForeign ? `adopted from ${known.source}` : describeEdit(known, resource);
    if (edit) admission.edits.set(labelOf(resource), edit);
    records.set(labelOf(resource), { ...resource, source });
  }

  const wanted = new Set(declared.resources.map(labelOf));
  const lastHost = before.sources[source]?.host ?? host;
  const guard = options.force ? undefined : guardOnPruning(declared, lastHost, host, options);
  for (const [label, record] of records) {
    const isDropped = record.source === source && !record.leaving && !wanted.has(label);
    if (!mayPrune || !isDropped) continue;
    if (guard) admission.waiting.push({ kind: record.kind, name: record.name, reason: `not pruned: ${guard}` });
    else records.set(label, { ...record, leaving: true });
  }

  const resources = [...records].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
  // The old host name stays until its resources have been pruned, so that the guard applies to the next pass too.
  const keepsHost = !mayPrune || admission.waiting.length > 0;
  const link = (mayPrune ? declared.link : undefined) ?? before.sources[source]?.link;
  const sources = { ...before.sources, [source]: { host: keepsHost ? lastHost : host, commit: declared.commit, link } };
  return { ...admission, inventory: withoutIdleSources({ ...before, resources, sources }) };
}

/** The source to which a link led when it was last applied. */
export function sourceBehind({ sources }: Inventory, link: string | undefined): string | undefined {
  return link && Object.keys(sources).find((source) => sources[source]?.link === link);
}

/** If a link to the manifests now leads to another folder, as after each Nix generation, that folder takes over the resources. */
function followingLink(inventory: Inventory, { source, link }: Declared): Inventory {
  const former = sourceBehind(inventory, link);
  if (former === undefined || former === source) return inventory;
  const { [former]: moved, ...others } = inventory.sources;
  if (!moved) return inventory;
  const resources = inventory.resources.map((record) => (record.source === former ? { ...record, source } : record));
  return { ...inventory, resources, sources: { ...others, [source]: moved } };
}

/** Leaves out the sources that own no resource. */
export function withoutIdleSources(inventory: Inventory): Inventory {
  const owners = new Set(inventory.resources.map((record) => record.source));
  return {
    ...inventory,
    sources: Object.fromEntries(Object.entries(inventory.sources).filter(([source]) => owners.has(source))),
  };
}

/** The known folder, if any, of which `source` is one file or sub-folder. */
export function enclosingSource(inventory: Inventory, source: string): string | undefined {
  if (Object.hasOwn(inventory.sources, source)) return undefined;
  return Object.keys(inventory.sources).find((known) => isPartOf(source, known));
}

function isPartOf(inner: string, outer: string): boolean {
  return inner === outer || (outer.startsWith('/') && isWithin(inner, outer));
}

/** Why nothing should be pruned without `force`, if the manifests look more like an accident than a wish. */
function guardOnPruning(
  declared: Declared,
  lastHost: string,
  host: string,
  { unattended }: AdmitOptions,
): string | undefined {
  if (declared.resources.length === 0) return `${declared.source} declares nothing; use --force if that is meant`;
  if (declared.absentSubmodule !== undefined) {
    return `the submodule ${declared.absentSubmodule} is not checked out; run git submodule update --init, or use --force`;
  }
  if (unattended && lastHost !== host)
    return `the host name changed from ${lastHost} to ${host}; run apply, or watch --force, if that is meant`;
  return undefined;
}

/** How a resource differs from its record, in words. It is empty if they are the same. */
function describeEdit(known: InventoryRecord | undefined, resource: Resource): string {
  if (!known || known.leaving) return NEW;
  const ofMetadata = specDifferences(metadataOf(known), metadataOf(resource));
  const ofSpec = specDifferences(known.spec, resource.spec);
  return [...ofMetadata, ...ofSpec].join(', ');
}

function metadataOf({ description, renamedFrom, suspend }: InventoryRecord | Resource): object {
  return { description, renamedFrom, suspend };
}
