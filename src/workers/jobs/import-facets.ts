import { importFacets } from '../../indexers/import-facets.ts';
import { serveJob } from '../serve-job.ts';

export default serveJob(importFacets);
