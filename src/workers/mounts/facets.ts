import { openFacetView } from '../../fs/views/facets/facet-view.ts';
import { serveMount } from '../serve-mount.ts';

export default serveMount(openFacetView);
