import { openShelfView } from '../../fs/views/catalog/shelf-view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openShelfView);
