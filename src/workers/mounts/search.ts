import { openSearchView } from '../../fs/views/search/view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openSearchView);
