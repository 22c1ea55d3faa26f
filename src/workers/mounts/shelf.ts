import { tuneV8 } from '../../base/v8-tuning.ts';
import { openShelfView } from '../../fs/views/catalog/shelf-view.ts';
import { serveMount } from '../serve-mount.ts';

tuneV8('catalogWorker');

export default serveMount(openShelfView);
