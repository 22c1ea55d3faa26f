import { openCoreView } from '../../fs/views/mister/core-view.ts';
import { serveMount } from '../serve-mount.ts';

serveMount(openCoreView);
