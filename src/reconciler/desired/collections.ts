// Imports and views of facets find each other by the name of their collection.
import { basename } from 'node:path';
import type { ResourceRef } from '../../base/resource-ref.ts';
import type { FacetViewSpec } from '../../base/generated/specs.ts';
import { sameCollection } from '../../store/facets/keys.ts';
import type { DeclaredResources } from '../kind.ts';
import { perResourceList } from './lookups.ts';

const declaredImports = perResourceList(({ resources }) => resources.filter((each) => each.kind === 'FacetImport'));

/** The declared imports of a collection, or of all. */
export function importsOf(collection: string | undefined, declaredResources: DeclaredResources): ResourceRef[] {
  return declaredImports(declaredResources)
    .filter(({ spec }) => collection === undefined || sameCollection(spec.collection, collection))
    .map(({ kind, name }) => ({ kind, name }));
}

/** A view that names no collection uses the name of its folder. */
export function collectionOf({ collection, source }: FacetViewSpec): string {
  return collection ?? (basename(source) || 'root');
}

/** The files that FacetImports read for a collection. A view's `metadata` leaves them alone, since a manifest may want only part of one. */
export function filesImportedInto(collection: string, declaredResources: DeclaredResources): string[] {
  return declaredImports(declaredResources).flatMap(({ spec }) =>
    sameCollection(spec.collection, collection) ? (spec.file ?? []) : [],
  );
}
