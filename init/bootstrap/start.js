// `npm start`: sets up, builds, applies the starter manifests, and shows what they made.
import { prepare, PRODUCT_NEEDS } from './prepare.js';
import { showStarters } from './show-starters.js';

prepare(PRODUCT_NEEDS);
process.exit(showStarters());
