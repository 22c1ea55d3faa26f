// The mistakes in a playlist's `layout`.
import { problemOf } from '../../base/error.ts';
import { labelOf, type ResourceRef, selectorsIn } from '../../base/resource-ref.ts';
import { didYouMean } from '../../base/suggest.ts';
import { parseTemplate, type Template } from '../../fs/views/playlist/layout/template.ts';
import { isTemplate } from '../../fs/views/playlist/layout/setting.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { isMediaField } from '../../search/where/field-kinds.ts';
import type { DeclaredResources, SpecFault } from '../kind.ts';
import { importsOf } from './collections.ts';
import { indexesIn } from './indexes-in.ts';
import { perResourceList } from './lookups.ts';

type Spec = ResourceOf<'Playlist'>['spec'];

const NAMED_LAYOUTS = ['flat', 'tree', 'lists'];

/** The declared indexes that read tags. */
export const indexesWithMedia = perResourceList(({ resources }): ResourceRef[] =>
  resources
    .filter((resource) => (resource.kind === 'Database' || resource.kind === 'Catalog') && resource.spec.media)
    .map(({ kind, name }) => ({ kind, name })),
);

export function checkLayout(spec: Spec, declaredResources: DeclaredResources): SpecFault[] {
  const { layout, query } = spec;
  if (NAMED_LAYOUTS.includes(layout)) return [];
  if (!isTemplate(layout)) {
    const choices = `Write ${NAMED_LAYOUTS.join(', ')}, or a template such as '{artist}/{album}/{track} {title}'.`;
    const remedy = didYouMean(layout, NAMED_LAYOUTS) ?? choices;
    return [{ at: ['layout'], message: `no layout is named "${layout}"`, remedy }];
  }
  // A facet can be checked only once it is imported.
  const mayHaveFacets = query?.collection !== undefined || importsOf(undefined, declaredResources).length > 0;
  let template: Template;
  try {
    template = parseTemplate(layout, { anyField: mayHaveFacets });
  } catch (error) {
    const { message, remedy, position } = problemOf(error);
    return [{ at: ['layout'], message, remedy, inValue: position }];
  }
  return mayHaveFacets ? [] : checkTagsAreRead(template, spec, declaredResources);
}

/** Without tags, every file would be in `Unknown artist`. */
function checkTagsAreRead({ fields }: Template, { query }: Spec, declaredResources: DeclaredResources): SpecFault[] {
  const tag = fields.find(isMediaField);
  // A catalog that no manifest declares may have tags.
  if (tag === undefined || (query && declaredResources.orphans?.length)) return [];
  const withMedia = indexesWithMedia(declaredResources).map(labelOf);
  const searched = query ? indexesIn(selectorsIn(query.in), declaredResources).follows.map(labelOf) : [];
  const isRead = searched.length > 0 ? searched.some((label) => withMedia.includes(label)) : withMedia.length > 0;
  if (isRead) return [];
  const lacking = searched.length === 1 ? `${searched[0]} reads none` : `no ${query ? 'searched ' : ''}index reads any`;
  const message = `the layout needs the tag ${tag}, and ${lacking}`;
  const remedy = 'Set `media: true` on a database or catalog that holds the files.';
  return [{ at: ['layout'], message, remedy, dangling: true }];
}
