import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { DeclaredResources } from '../kind.ts';
import { perResourceList } from './lookups.ts';

const liveDatabases = perResourceList(({ resources }) =>
  resources.filter((each) => each.kind === 'Database' && each.spec.refresh === 'live').map(({ name }) => name),
);

/** What a playlist's worker needs to follow moved entries. A query follows by itself, and PlaylistFS shows only what is listed. */
export function movesOf(
  { name, spec }: ResourceOf<'Playlist'>,
  declaredResources: DeclaredResources,
): PlaylistViewSpec['moves'] {
  const hasEntries = spec.lists.length + spec.files.length > 0;
  if (!hasEntries || spec.playlistfs) return undefined;
  return { playlist: name, liveDatabases: liveDatabases(declaredResources) };
}
