import { openCoreView } from '../../fs/views/mister/core-view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openCoreView);
