import { AlcoveError } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { labelOf, type ResourceRef, sameResource, selectMany, selects } from '../base/resource-ref.ts';
import type { Inventory } from '../store/inventory.ts';
import { admit, type AdmitOptions, type Declared, enclosingSource } from './desired/admit.ts';
import { type PassTarget, unknownOwners } from './pass/observe.ts';
import type { Scope } from './pass/pass.ts';
import { recordsOf } from './desired/records.ts';
import { selectable, targetOf } from './pass/targets.ts';
import type { MachineProbe } from './machine/probe.ts';

export type Request =
  /** Make the machine match what a source declares. */
  | ({ goal: 'apply'; declared: Declared } & AdmitOptions)
  /** Rescan now; with no selectors, all that can be. */
  | { goal: 'update'; selectors: string[]; force?: boolean; source?: string }
  /** Unmount and stop, keeping all data; with no selectors, everything. */
  | { goal: 'down'; selectors: string[] }
  /** Take these resources away, whoever declared them. */
  | { goal: 'remove'; resources: ResourceRef[] }
  /** Reload the views whose data has changed. */
  | { goal: 'follow' };

/** What a request's first pass is about. Pure. */
export function scopeOf(request: Request, inventory: Inventory, machine: MachineProbe, paths: Paths): Scope {
  const records = recordsOf(inventory);
  switch (request.goal) {
    case 'apply': {
      const admission = admit(inventory, request.declared, paths.host, request);
      return { admission, targets: appliedTargets(request, admission.inventory) };
    }
    case 'update': {
      const { selectors, force = false, source } = request;
      const picked = selectMany(records.filter((record) => !record.leaving).map(selectable), selectors);
      const intent = { goal: 'update', named: selectors.length > 0, force, source } as const;
      const kinds =
        source !== undefined ? ['Catalog'] : ['Database', 'Catalog', ...(intent.named ? ['FacetImport'] : [])];
      const scanned = picked.filter(({ kind }) => kinds.includes(kind));
      const idle = selectors.find((selector) => !scanned.some((record) => selects(selector, record)));
      if (idle !== undefined)
        throw notScanned(
          picked.find((record) => selects(idle, record))!,
          source,
        );
      return {
        targets: scanned.map((record) => ({
          ref: record,
          resource: record,
          intent,
          only: record.suspend ? 'nothing' : 'data',
        })),
      };
    }
    case 'down': {
      const picked = selectMany([...records, ...unknownOwners(records, machine)].map(selectable), request.selectors);
      const known = new Map(records.map((record) => [labelOf(record), record]));
      return { targets: picked.map((ref) => ({ ref, resource: known.get(labelOf(ref)), intent: { goal: 'stop' } })) };
    }
    case 'remove': {
      const labels = new Set(request.resources.map(labelOf));
      const resources = records.map((record) =>
        labels.has(labelOf(record)) ? { ...record, leaving: true as const } : record,
      );
      const intent = { goal: 'remove' } as const;
      return {
        admission: { inventory: { ...inventory, resources }, edits: new Map(), errors: [], waiting: [] },
        targets: request.resources.map((ref) => ({
          ref,
          resource: records.find((record) => sameResource(record, ref)),
          intent,
        })),
      };
    }
    case 'follow':
      return { targets: [] };
  }
}

function notScanned(ref: ResourceRef, source: string | undefined): AlcoveError {
  if (source !== undefined) return new AlcoveError('usage', `--source is for a catalog, and ${labelOf(ref)} is none`);
  return new AlcoveError('refused', `${labelOf(ref)} has nothing to rescan`, {
    remedy: 'Name a database, a catalog or a facet import; what shows it follows. After an edit, run `alcove apply`.',
  });
}

/** What a later pass of the same request is about. It admits nothing, since newer manifests may have been applied meanwhile. */
export function laterTargets(request: Request, inventory: Inventory, first: PassTarget[]): PassTarget[] {
  if (request.goal === 'apply') return appliedTargets(request, inventory);
  if (request.goal !== 'update') return [];
  const records = new Map(recordsOf(inventory).map((record) => [labelOf(record), record]));
  return first.flatMap((target) => {
    const resource = records.get(labelOf(target.ref));
    return resource && !resource.leaving ? { ...target, resource } : [];
  });
}

function appliedTargets({ declared, force }: Request & { goal: 'apply' }, inventory: Inventory): PassTarget[] {
  const records = recordsOf(inventory);
  const source = enclosingSource(inventory, declared.source) ?? declared.source;
  const wanted = new Set(declared.resources.map(labelOf));
  const isWhole = !declared.partial && source === declared.source;
  const own = records.filter(
    (record) => record.source === source && (record.leaving ? isWhole : wanted.has(labelOf(record))),
  );
  return own.map((record) => targetOf(record, records, force));
}
