import { openSearchView } from '../../fs/views/search/view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openSearchView);
