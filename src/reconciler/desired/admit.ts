import { isWithin } from '../../base/bytes.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Resource } from '../../manifests/resource.ts';
import type { InventoryRecord, Inventory } from '../../store/inventory.ts';
import { specDifferences } from './differences.ts';
import { type Failure, failureOf, type Wait } from '../report.ts';

/** What one source wants. */
export interface Declared {
  /** A manifest folder or file by its real path, a repository, or any other words that name the maker of the resources. */
  source: string;
  /** The path that was given, if it leads to `source` by a link. */
  link?: string;
  resources: Resource[];
  /** These are only some of the source's resources, so none is pruned. */
  partial?: boolean;
  commit?: string;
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

/** Enters a source's resources in the inventory, and marks those that it no longer declares. Pure. */
export function admit(inventory: Inventory, declared: Declared, host: string, options: AdmitOptions): Admission {
  const before = followingLink(inventory, declared);
  const source = enclosingSource(before, declared.source) ?? declared.source;
  const whole = !declared.partial && source === declared.source;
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
    const edit = !known || known.leaving ? NEW : isForeign ? `adopted from ${known.source}` : editOf(known, resource);
    if (edit) admission.edits.set(labelOf(resource), edit);
    records.set(labelOf(resource), { ...resource, source });
  }

  const wanted = new Set(declared.resources.map(labelOf));
  const lastHost = before.sources[source]?.host ?? host;
  const guard = options.force ? undefined : guardOnPruning(declared, lastHost, host, options);
  for (const [label, record] of whole ? records : []) {
    if (record.source !== source || record.leaving || wanted.has(label)) continue;
    if (guard) admission.waiting.push({ kind: record.kind, name: record.name, reason: `not pruned: ${guard}` });
    else records.set(label, { ...record, leaving: true });
  }

  const resources = [...records].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
  const keepsHost = !whole || admission.waiting.length > 0;
  const link = (whole ? declared.link : undefined) ?? before.sources[source]?.link;
  const sources = { ...before.sources, [source]: { host: keepsHost ? lastHost : host, commit: declared.commit, link } };
  return { ...admission, inventory: withoutIdleSources({ ...before, resources, sources }) };
}

/** The source to which a link led when it was last applied. */
export function sourceBehind({ sources }: Inventory, link: string | undefined): string | undefined {
  return link && Object.keys(sources).find((source) => sources[source]!.link === link);
}

/** A link that now leads elsewhere, as after each release or Nix generation, takes its resources with it. */
function followingLink(inventory: Inventory, { source, link }: Declared): Inventory {
  const former = sourceBehind(inventory, link);
  if (former === undefined || former === source) return inventory;
  const { [former]: moved, ...others } = inventory.sources;
  const resources = inventory.resources.map((record) => (record.source === former ? { ...record, source } : record));
  return { ...inventory, resources, sources: { ...others, [source]: moved! } };
}

/** A source that owns nothing is forgotten. */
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

function guardOnPruning(
  declared: Declared,
  lastHost: string,
  host: string,
  { unattended }: AdmitOptions,
): string | undefined {
  if (declared.resources.length === 0) return `${declared.source} declares nothing; use --force if that is meant`;
  if (unattended && lastHost !== host)
    return `the host name changed from ${lastHost} to ${host}; run apply, or watch --force, if that is meant`;
  return undefined;
}

function editOf(known: InventoryRecord, resource: Resource): string {
  const metadata = ({ description, renamedFrom, suspend }: InventoryRecord | Resource): object => ({
    description,
    renamedFrom,
    suspend,
  });
  return [...specDifferences(metadata(known), metadata(resource)), ...specDifferences(known.spec, resource.spec)].join(
    ', ',
  );
}
