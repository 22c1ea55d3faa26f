import { openCatalogView } from '../../fs/views/catalog/catalog-view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openCatalogView);
