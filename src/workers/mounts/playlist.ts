import { tuneV8 } from '../../base/v8-tuning.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import { type Handover, openPlaylistView } from '../../fs/views/playlist/view.ts';
import { onLiveChange } from '../follow-live.ts';
import { serveMount } from '../serve-mount.ts';

tuneV8('playlistWorker');

// This outlives a reload: each new view takes it over from the one before.
const carriedOver: Handover = {};
export default serveMount<PlaylistViewSpec>(
  (spec, context) => openPlaylistView(spec, context, carriedOver),
  ({ query }, paths, onChange) => query && onLiveChange(paths, query.in ?? [], onChange),
);
