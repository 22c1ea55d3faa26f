import type { Specs } from '../base/generated/specs.ts';

export type KindName = keyof Specs;

/** What a manifest declares, with defaults filled in, paths absolute, single values made lists. */
export interface ResourceOf<K extends KindName> {
  kind: K;
  name: string;
  description: string;
  renamedFrom?: string;
  suspend: boolean;
  spec: Specs[K];
}

export type Resource = { [K in KindName]: ResourceOf<K> }[KindName];
