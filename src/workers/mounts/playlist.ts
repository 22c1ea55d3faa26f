import type { Paths } from '../../base/paths.ts';
import { tuneV8 } from '../../base/v8-tuning.ts';
import { isTemplate } from '../../fs/views/playlist/layout/setting.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import { type Handover, openPlaylistView } from '../../fs/views/playlist/view.ts';
import { FolderFollower } from '../follow-folders.ts';
import { onLiveChange } from '../follow-live.ts';
import { MountedEntries } from '../playlist/mounted-entries.ts';
import { serveMount } from '../serve-mount.ts';

tuneV8('playlistWorker');

let askForReload: (() => void) | undefined;
const listFolders = new FolderFollower(() => void reloadIfStale());
const entries = new MountedEntries(() => askForReload?.());

// This outlives a reload: each new view takes it over from the one before.
const carriedOver: Handover = {
  followFolders: (folders) => listFolders.follow(folders),
  gather: (spec, context) => entries.gather(spec, context),
};

async function reloadIfStale(): Promise<void> {
  // If the check fails, the reload will say why.
  const reason = await Promise.resolve(carriedOver.latest?.stale?.()).catch(() => 'the check failed');
  if (reason !== undefined) askForReload?.();
}

function subscribe(spec: PlaylistViewSpec, paths: Paths, onChange: () => void): (() => void) | undefined {
  askForReload = onChange;
  const { query, layout } = spec;
  const tags = isTemplate(layout) || query?.where !== undefined || query?.sort !== undefined;
  const ends = query ? [onLiveChange(paths, query.in ?? [], { names: true, tags }, onChange)] : [];
  // Any database may have the tags of a listed file.
  const listsFiles = spec.lists.length + spec.files.length > 0;
  if (isTemplate(layout) && listsFiles) ends.push(onLiveChange(paths, [], { names: false, tags }, onChange));
  return () => ends.forEach((end) => end());
}

export default serveMount<PlaylistViewSpec>((spec, context) => openPlaylistView(spec, context, carriedOver), subscribe);
