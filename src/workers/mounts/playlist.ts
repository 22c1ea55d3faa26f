import { tuneV8 } from '../../base/v8-tuning.ts';
import { LastOpened } from '../../fs/originals/last-opened.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import { openPlaylistView } from '../../fs/views/playlist/view.ts';
import { serveMount } from '../serve-mount.ts';

tuneV8('playlistWorker');

const legacy = { opened: new LastOpened() };
export default serveMount<PlaylistViewSpec>((spec, context) => openPlaylistView(spec, context, legacy));
