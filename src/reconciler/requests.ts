// A request is what a command asks of the reconciler. This file turns a request into the scope of a pass.
import { AlcoveError } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { labelOf, type ResourceRef, sameResource, selectMany, selects } from '../base/resource-ref.ts';
import type { Inventory } from '../store/inventory.ts';
import { admit, type AdmitOptions, type Declared, enclosingSource } from './desired/admit.ts';
import { kindOf, traitsOf } from './desired/expand.ts';
import { recordsOf, type ResourceRecord } from './desired/records.ts';
import type { MachineProbe } from './machine/probe.ts';
import type { Rehash } from './part.ts';
import { unknownOwners } from './pass/observe.ts';
import type { Scope } from './pass/pass.ts';
import { type PassTarget, selectable, targetOf, withFollowers } from './pass/targets.ts';

export type Request =
  /** Make the machine match what a source declares. */
  | ({ goal: 'apply'; declared: Declared } & AdmitOptions)
  /** Rescan now. With no selectors, rescan all that can be rescanned. */
  | { goal: 'update'; selectors: string[]; force?: boolean; source?: string; rehash?: Rehash[] }
  /** Unmount and stop, keeping all data. With no selectors, stop everything. */
  | { goal: 'down'; selectors: string[] }
  /** Remove these resources, whichever source declared them. Any that `declared` has again by then are left alone. */
  | { goal: 'remove'; resources: ResourceRef[]; declared?: Declared }
  /** Reload the views whose data has changed. */
  | { goal: 'follow' };

type RequestTo<Goal extends Request['goal']> = Extract<Request, { goal: Goal }>;

/** The scope of a request's first pass. It is pure. */
export function scopeOf(request: Request, inventory: Inventory, machine: MachineProbe, paths: Paths): Scope {
  const records = recordsOf(inventory);
  switch (request.goal) {
    case 'apply': {
      const admission = admit(inventory, request.declared, paths.host, request);
      return { admission, targets: targetsToApply(request, admission.inventory) };
    }
    case 'update':
      return { targets: targetsToUpdate(request, records) };
    case 'down':
      return { targets: targetsToStop(request, records, machine) };
    case 'remove':
      return scopeOfRemoval(request, inventory);
    case 'follow':
      return { targets: withFollowers([], records) };
  }
}

/** The targets of a later pass. Such a pass admits nothing, because newer manifests may have been applied meanwhile. */
export function laterTargets(request: Request, inventory: Inventory, firstTargets: PassTarget[]): PassTarget[] {
  switch (request.goal) {
    case 'apply':
      return targetsToApply(request, inventory);
    case 'update': {
      const records = new Map(recordsOf(inventory).map((record) => [labelOf(record), record]));
      return firstTargets.flatMap((target) => {
        const resource = records.get(labelOf(target.ref));
        return resource && !resource.leaving ? { ...target, resource } : [];
      });
    }
    case 'down':
    case 'remove':
    case 'follow':
      return [];
  }
}

function targetsToApply({ declared, force }: RequestTo<'apply'>, inventory: Inventory): PassTarget[] {
  const records = recordsOf(inventory);
  const source = enclosingSource(inventory, declared.source) ?? declared.source;
  const wanted = new Set(declared.resources.map(labelOf));
  const mayPrune = !declared.partial && source === declared.source;
  return records
    .filter((record) => record.source === source)
    .filter((record) => (record.leaving ? mayPrune : wanted.has(labelOf(record))))
    .map((record) => targetOf(record, records, force));
}

function targetsToUpdate(request: RequestTo<'update'>, records: ResourceRecord[]): PassTarget[] {
  const { selectors, force = false, source, rehash } = request;
  const selected = selectMany(records.filter((record) => !record.leaving).map(selectable), selectors);
  const scanned = selected.filter((record) => isScannedBy(request, record));
  for (const selector of selectors) {
    if (scanned.some((record) => selects(selector, record))) continue;
    const unscanned = selected.find((record) => selects(selector, record));
    if (unscanned) throw nothingToScan(unscanned, source);
  }
  const intent = { goal: 'update', named: selectors.length > 0, force, source, rehash } as const;
  return scanned.map((record) => ({
    ref: record,
    resource: record,
    intent,
    only: record.suspend ? 'nothing' : 'data',
  }));
}

function isScannedBy({ selectors, source }: RequestTo<'update'>, record: ResourceRecord): boolean {
  const { index, updated } = traitsOf(record);
  if (source !== undefined) return index === 'irreplaceable';
  if (updated !== 'when-named') return updated === 'always';
  return selectors.length > 0 && (kindOf(record).isUpdatable?.(record) ?? true);
}

function nothingToScan(ref: ResourceRef, source: string | undefined): AlcoveError {
  if (source !== undefined) return new AlcoveError('usage', `--source is for a catalog, and ${labelOf(ref)} is none`);
  return new AlcoveError('refused', `${labelOf(ref)} has nothing to rescan`, {
    remedy: 'Name a database, a catalog or a facet import; what shows it follows. After an edit, run `alcove apply`.',
  });
}

function targetsToStop(
  { selectors }: RequestTo<'down'>,
  records: ResourceRecord[],
  machine: MachineProbe,
): PassTarget[] {
  const selected = selectMany([...records, ...unknownOwners(records, machine)].map(selectable), selectors);
  const known = new Map(records.map((record) => [labelOf(record), record]));
  return selected.map((ref) => ({ ref, resource: known.get(labelOf(ref)), intent: { goal: 'stop' } }));
}

function scopeOfRemoval(request: RequestTo<'remove'>, inventory: Inventory): Scope {
  const records = recordsOf(inventory);
  const leaving = new Set(request.resources.map(labelOf));
  const resources = records.map((record) =>
    leaving.has(labelOf(record)) ? { ...record, leaving: true as const } : record,
  );
  return {
    admission: { inventory: { ...inventory, resources }, edits: new Map(), errors: [], waiting: [] },
    targets: request.resources.map((ref) => ({
      ref,
      resource: records.find((record) => sameResource(record, ref)),
      intent: { goal: 'remove' },
    })),
  };
}
