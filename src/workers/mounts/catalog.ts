import { openCatalogView } from '../../fs/views/catalog/catalog-view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openCatalogView);
