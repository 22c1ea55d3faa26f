import { isWithin } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import { ENCODING_EXAMPLES, encodingNamed } from '../../formats/encodings.ts';
import { isMeantAsList } from '../../formats/playlists/is-list.ts';
import { isTemplate } from '../../fs/views/playlist/layout/setting.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkType } from '../../search/file-types.ts';
import { selectorsIn } from '../../base/resource-ref.ts';
import { checkPattern } from '../../search/pattern.ts';
import { removeIdentities, renameIdentities } from '../../store/entry-identities.ts';
import { checkDiskName } from '../desired/check-disk-name.ts';
import { checkLayout, indexesWithMedia } from '../desired/check-layout.ts';
import { checkExclusions, checkSelection } from '../desired/check-query.ts';
import { importsOf } from '../desired/collections.ts';
import { checkIndexesIn, indexesIn } from '../desired/indexes-in.ts';
import { maySuggest, perResourceList } from '../desired/lookups.ts';
import { movesOf } from '../desired/playlist-moves.ts';
import type { DeclaredResources, Kind, SpecFault } from '../kind.ts';
import { makePart, type Part } from '../part.ts';
import { copyToDriver } from '../parts/copy-to/driver.ts';
import { mountPart } from '../parts/mount.ts';

type Playlist = ResourceOf<'Playlist'>;
type Query = NonNullable<Playlist['spec']['query']>;

const declaredTypes = perResourceList(({ resources }) => {
  const types = resources.filter((resource) => resource.kind === 'FileType');
  return new Map(types.map(({ name, spec }) => [name, spec]));
});

export default {
  index: 'none',
  updated: 'when-named',
  isUpdatable: ({ spec }) => spec.copyTo !== undefined,
  workerData: { rename: renameIdentities, remove: removeIdentities },
  references: [
    { at: ['query', 'in'], to: 'index' },
    { at: ['query', 'type'], to: 'FileType' },
  ],
  mountPoint: ({ spec }) => spec.mount?.path,
  mountOnce: ({ args, readOnly }) => ({ kind: 'Playlist', args, settings: readOnly ? ['readOnly=true'] : [] }),
  add: { fieldFor: (path, _isFolder, absolutePath) => (isMeantAsList(absolutePath(path)) ? 'lists' : 'files') },

  check: ({ spec }, declaredResources) => [
    ...checkOutsideOwnMount(spec),
    ...checkDiskName('copyTo', spec.copyTo),
    ...checkEncoding(spec),
    ...checkLayout(spec, declaredResources),
    ...(spec.query ? [...checkQuery(spec.query, declaredResources), ...checkCollection(spec.query, spec.layout)] : []),
  ],

  expand(resource, declaredResources) {
    const { mount, copyTo, readOnly, query, ...rest } = resource.spec;
    // The types go into the spec, so that a change to one reloads the playlists that use it.
    const usedTypes = [...declaredTypes(declaredResources)].filter(([name]) => query?.type.includes(name));
    const fileTypes = Object.fromEntries(usedTypes);
    const moves = movesOf(resource, declaredResources);
    const spec = { ...rest, ...(query && { query: { ...query, fileTypes } }), ...(moves && { moves }) };
    const { needs = [], follows = [] } = query ? indexesIn(selectorsIn(query.in), declaredResources) : {};
    const asksForFacets = query?.collection !== undefined || query?.where !== undefined || isTemplate(rest.layout);
    const imports = asksForFacets ? importsOf(query?.collection, declaredResources) : [];
    const looksUpTags = isTemplate(rest.layout) && spec.lists.length + spec.files.length > 0;
    const tagged = looksUpTags ? indexesWithMedia(declaredResources) : [];
    const inputs = { needs, follows: [...follows, ...imports, ...tagged], watch: spec.lists };
    const parts: Part[] = [];
    if (mount) {
      const view = { program: 'mounts/playlist', spec, readOnly } as const;
      parts.push(mountPart(resource, { ...mount, fsname: rest.playlistfs?.fsname }, view, inputs));
    }
    if (copyTo !== undefined) {
      parts.push(makePart(resource, copyToDriver, { target: copyTo, playlist: spec, mountPath: mount?.path }, inputs));
    }
    return { parts };
  },
} satisfies Kind<Playlist>;

/** A path that leads into the mount only through a link is found later, by the view. */
function checkOutsideOwnMount(spec: Playlist['spec']): SpecFault[] {
  const { mount, copyTo } = spec;
  const check = (path: string, at: SpecFault['at']): SpecFault[] => {
    if (!mount || !isWithin(path, mount.path)) return [];
    return [{ at, message: `${path} lies inside the playlist's own mount`, remedy: 'Mount it on another folder.' }];
  };
  return [
    ...spec.lists.flatMap((path, position) => check(path, ['lists', position])),
    ...spec.files.flatMap((path, position) => check(path, ['files', position])),
    ...(typeof copyTo === 'string' ? check(copyTo, ['copyTo']) : []),
  ];
}

function checkEncoding({ encoding }: Playlist['spec']): SpecFault[] {
  if (encoding === undefined || encodingNamed(encoding) !== undefined) return [];
  return [{ at: ['encoding'], message: `no encoding is named "${encoding}"`, remedy: ENCODING_EXAMPLES }];
}

function checkQuery(query: Query, declaredResources: DeclaredResources): SpecFault[] {
  const checkEach = (field: 'patterns' | 'type', check: (text: string) => Problem | undefined): SpecFault[] =>
    query[field].flatMap((text, position) => {
      const problem = check(text);
      if (!problem) return [];
      const { message, remedy } = problem;
      return { at: ['query', field, position], message, remedy, dangling: field === 'type' };
    });
  return [
    ...checkIndexesIn(selectorsIn(query.in), declaredResources, ['query', 'in']),
    ...checkEach('patterns', (text) => checkPattern(text, { syntax: query.syntax })),
    ...checkEach('type', (name) => checkTypeName(name, declaredResources)),
    ...checkExclusions(query.exclude, { syntax: query.syntax }, ['query', 'exclude']),
    ...checkSelection(query, query.collection !== undefined || importsOf(undefined, declaredResources).length > 0),
  ];
}

function checkTypeName(name: string, declaredResources: DeclaredResources): Problem | undefined {
  const types = declaredTypes(declaredResources);
  const problem = types.has(name) ? undefined : checkType(name, []);
  if (!problem) return undefined;
  return maySuggest(declaredResources) ? checkType(name, [...types.keys()]) : { ...problem, remedy: undefined };
}

/** `facets` and `favorite` choose within a collection, so they need one. So may `where` and a template, but nothing else. */
function checkCollection({ collection, facets, favorite, where }: Query, layout: string): SpecFault[] {
  const hasFacets = Object.keys(facets).length > 0;
  const needsCollection = hasFacets || favorite;
  if (needsCollection && collection === undefined) {
    const field = hasFacets ? 'facets' : 'favorite';
    const message = `query.${field} needs query.collection`;
    return [{ at: ['query', field], message, remedy: 'Add it, as in `collection: NES`.' }];
  }
  if (!needsCollection && collection !== undefined && !where && !isTemplate(layout)) {
    const message = 'query.collection alone chooses nothing';
    return [{ at: ['query', 'collection'], message, remedy: 'Add `facets` or `favorite: true`.' }];
  }
  return [];
}
