import { openPlaylistView } from '../../fs/views/playlist/view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openPlaylistView);
