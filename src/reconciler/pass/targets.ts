import { labelOf, type ResourceRef, type Selectable } from '../../base/resource-ref.ts';
import type { Resource } from '../../manifests/resource.ts';
import type { ResourceRecord } from '../desired/records.ts';
import { hasWorker, type Intent, type Part } from '../part.ts';

/** A resource that a pass works on. */
export interface PassTarget {
  ref: ResourceRef;
  /** Undefined for a mount whose inventory record is lost. */
  resource?: Resource;
  intent: Intent;
  /**
   * Limits what the pass may do. Without it, the pass may take any step.
   * - `data`: look after the index or facets, and reload the views that are running. Start no worker.
   * - `reloads`: only reload the views that are running.
   * - `nothing`: only observe.
   */
  only?: 'data' | 'reloads' | 'nothing';
}

/** Whether the pass is responsible for a part: it may take all the part's steps, and it reports the part's problems. */
export function isInScope({ only }: PassTarget, part: Part): boolean {
  switch (only) {
    case undefined:
      return true;
    case 'data':
      return !hasWorker(part);
    case 'reloads':
    case 'nothing':
      return false;
  }
}

/** The target that makes a resource match its inventory record. `all` is every record of the inventory. */
export function targetOf(record: ResourceRecord, all: ResourceRecord[], force = false): PassTarget {
  if (record.leaving) return { ref: record, resource: record, intent: { goal: 'remove' } };
  const intent = { goal: 'keep', renamedFrom: unusedFormerName(record, all), force } as const;
  return { ref: record, resource: record, intent, only: record.suspend ? 'nothing' : undefined };
}

/** A resource may take over the data of its former name only if no other resource has that name now. */
function unusedFormerName({ kind, renamedFrom }: ResourceRecord, all: ResourceRecord[]): string | undefined {
  if (renamedFrom === undefined) return undefined;
  const isUsed = all.some((other) => other.kind === kind && other.name === renamedFrom && !other.leaving);
  return isUsed ? undefined : renamedFrom;
}

/** Adds all the other resources as targets, so that their views are reloaded if their data has changed. */
export function withFollowers(targets: PassTarget[], all: ResourceRecord[]): PassTarget[] {
  const targeted = new Set(targets.map(({ ref }) => labelOf(ref)));
  const followers = all
    .filter((record) => !record.leaving && !record.suspend && !targeted.has(labelOf(record)))
    .map((record): PassTarget => ({ ref: record, resource: record, intent: { goal: 'keep' }, only: 'reloads' }));
  return [...targets, ...followers];
}

/** Lets `tag:` selectors see a resource's tags. */
export function selectable<T extends ResourceRef & { spec?: unknown }>(item: T): T & Selectable {
  return { tags: (item.spec as { tags?: string[] } | undefined)?.tags, ...item };
}
