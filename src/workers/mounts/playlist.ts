import { setFlagsFromString } from 'node:v8';
import { openPlaylistView } from '../../fs/views/playlist/view.ts';
import { serveMount } from '../serve-mount.ts';

// V8 lets garbage grow to several times what is live, which for a long list is a hundred megabytes.
setFlagsFromString('--heap-growing-percent=40');

serveMount(openPlaylistView);
