import { isWithin } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkType, type FileType } from '../../search/file-types.ts';
import { checkPattern } from '../../search/pattern.ts';
import { importsOf } from '../desired/imports-of.ts';
import { checkIndexesIn, indexesIn } from '../desired/indexes-in.ts';
import type { Kind, SpecFault, DeclaredResources } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

type Playlist = ResourceOf<'Playlist'>;
type Query = NonNullable<Playlist['spec']['query']>;

const LIST_FILE = /\.(playlist|m3u8?|pls|xspf)$/i;

export default {
  index: 'none',
  updated: 'never',
  references: [
    { at: ['query', 'in'], to: 'index' },
    { at: ['query', 'type'], to: 'FileType' },
  ],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args, readOnly }) => ({ kind: 'Playlist', args, settings: readOnly ? ['readOnly=true'] : [] }),
  add: { fieldFor: (path) => (LIST_FILE.test(path) ? 'lists' : 'files') },

  check: ({ spec }, declaredResources) => [
    ...insideOwnMount(spec),
    ...(spec.query ? checkQuery(spec.query, declaredResources) : []),
  ],

  expand(resource, declaredResources) {
    const { mount, readOnly, query, ...rest } = resource.spec;
    // The types go into the spec, so that a change to one reloads the playlists that use it.
    const fileTypes = Object.fromEntries(
      declaredTypes(declaredResources).filter(([name]) => query?.type.includes(name)),
    );
    const spec: PlaylistViewSpec = query ? { ...rest, query: { ...query, fileTypes } } : rest;
    const { needs = [], follows = [] } = query ? indexesIn(query.in, declaredResources) : {};
    const imports = query?.collection === undefined ? [] : importsOf(query.collection, declaredResources);
    const view = { program: 'mounts/playlist', spec, readOnly };
    return {
      parts: [mountPart(resource, mount, view, { needs, follows: [...follows, ...imports], watch: spec.lists })],
    };
  },
} satisfies Kind<Playlist>;

/** Kept, since thousands of playlists may each ask. */
const knownTypes = new WeakMap<DeclaredResources['resources'], [string, FileType][]>();

function declaredTypes({ resources }: DeclaredResources): [string, FileType][] {
  if (!knownTypes.has(resources)) {
    const types = resources.filter((resource) => resource.kind === 'FileType');
    knownTypes.set(
      resources,
      types.map(({ name, spec }) => [name, spec]),
    );
  }
  return knownTypes.get(resources)!;
}

/** What reaches the mount only through a link is found, and refused, by the view. */
function insideOwnMount(spec: Playlist['spec']): SpecFault[] {
  return (['lists', 'files'] as const).flatMap((field) =>
    spec[field].flatMap((path, place) => {
      if (!isWithin(path, spec.mount.path)) return [];
      return {
        at: [field, place],
        message: `${path} lies inside the playlist's own mount`,
        remedy: 'Mount it on another folder.',
      };
    }),
  );
}

function checkQuery(query: Query, declaredResources: DeclaredResources): SpecFault[] {
  const each = (field: 'patterns' | 'type', check: (text: string) => Problem | undefined): SpecFault[] =>
    query[field].flatMap((text, place) => {
      const problem = check(text);
      if (!problem) return [];
      return {
        at: ['query', field, place],
        message: problem.message,
        remedy: problem.remedy,
        dangling: field === 'type',
      };
    });
  const types = declaredTypes(declaredResources).map(([name]) => name);
  const faults = [
    ...checkIndexesIn(query.in, declaredResources, ['query', 'in']),
    ...each('patterns', (text) => checkPattern(text, { syntax: query.syntax })),
    ...each('type', (name) => checkType(name, types)),
  ];
  const choice = Object.keys(query.facets).length > 0 ? 'facets' : query.favorite ? 'favorite' : undefined;
  if (choice && query.collection === undefined) {
    faults.push({
      at: ['query', choice],
      message: `query.${choice} needs query.collection`,
      remedy: 'Add it, as in `collection: NES`.',
    });
  } else if (!choice && query.collection !== undefined) {
    faults.push({
      at: ['query', 'collection'],
      message: 'query.collection alone chooses nothing',
      remedy: 'Add `facets` or `favorite: true`.',
    });
  }
  return faults;
}
