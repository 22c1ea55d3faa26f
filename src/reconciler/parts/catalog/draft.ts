export { headFor } from './commit.ts';
