import { openCatalogFsView } from '../../fs/views/catalogfs/view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openCatalogFsView);
