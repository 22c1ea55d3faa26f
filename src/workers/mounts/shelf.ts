import { openShelfView } from '../../fs/views/catalog/shelf-view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openShelfView);
