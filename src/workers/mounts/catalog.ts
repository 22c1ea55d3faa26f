import { tuneV8 } from '../../base/v8-tuning.ts';
import { openCatalogView } from '../../fs/views/catalog/catalog-view.ts';
import { serveMount } from '../serve-mount.ts';

tuneV8('catalogWorker');

export default serveMount(openCatalogView);
