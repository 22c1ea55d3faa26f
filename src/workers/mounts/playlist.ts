import { setFlagsFromString } from 'node:v8';
import { LastOpened } from '../../fs/originals/last-opened.ts';
import type { PlaylistViewSpec } from '../../fs/views/playlist/spec.ts';
import { openPlaylistView } from '../../fs/views/playlist/view.ts';
import { serveMount } from '../serve-mount.ts';

// V8 lets garbage grow to several times what is live, which for a long list is a hundred megabytes.
setFlagsFromString('--heap-growing-percent=40');

const legacy = { opened: new LastOpened() };
serveMount<PlaylistViewSpec>((spec, context) => openPlaylistView(spec, context, legacy));
