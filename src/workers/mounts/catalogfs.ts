import { openCatalogFsView } from '../../fs/views/catalogfs/view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openCatalogFsView);
