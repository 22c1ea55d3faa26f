export { realPath } from './bytes.ts';
