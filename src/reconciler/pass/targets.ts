import { labelOf, type ResourceRef, type Selectable } from '../../base/resource-ref.ts';
import type { PassTarget } from './observe.ts';
import type { ResourceRecord } from '../desired/records.ts';

/** What keeping a resource as the inventory has it comes to. */
export function targetOf(record: ResourceRecord, all: ResourceRecord[], force = false): PassTarget {
  if (record.leaving) return { ref: record, resource: record, intent: { goal: 'remove' } };
  const { kind, renamedFrom } = record;
  const isFree =
    renamedFrom !== undefined &&
    !all.some((other) => other.kind === kind && other.name === renamedFrom && !other.leaving);
  const intent = { goal: 'keep', renamedFrom: isFree ? renamedFrom : undefined, force } as const;
  return { ref: record, resource: record, intent, only: record.suspend ? 'nothing' : undefined };
}

/** Adds the resources that are not targets yet, for their views to follow data that has changed. */
export function withFollowers(targets: PassTarget[], all: ResourceRecord[]): PassTarget[] {
  const taken = new Set(targets.map(({ ref }) => labelOf(ref)));
  const others = all.filter((record) => !record.leaving && !record.suspend && !taken.has(labelOf(record)));
  return [
    ...targets,
    ...others.map((record): PassTarget => ({
      ref: record,
      resource: record,
      intent: { goal: 'keep' },
      only: 'reloads',
    })),
  ];
}

/** Lets `tag:` selectors see a resource's tags. */
export function selectable<T extends ResourceRef & { spec?: unknown }>(item: T): T & Selectable {
  return { tags: (item.spec as { tags?: string[] } | undefined)?.tags, ...item };
}
