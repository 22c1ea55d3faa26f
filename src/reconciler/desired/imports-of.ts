import { basename } from 'node:path';
import type { ResourceRef } from '../../base/resource-ref.ts';
import type { FacetViewSpec } from '../../manifests/generated/specs.ts';
import { sameCollection } from '../../store/facets/keys.ts';
import type { DeclaredResources } from '../kind.ts';

/** The declared imports of a collection. */
export function importsOf(collection: string, { resources }: DeclaredResources): ResourceRef[] {
  return resources
    .filter((resource) => resource.kind === 'FacetImport' && sameCollection(resource.spec.collection, collection))
    .map(({ kind, name }) => ({ kind, name }));
}

export function collectionOf({ collection, source }: FacetViewSpec): string {
  return collection ?? (basename(source) || 'root');
}
