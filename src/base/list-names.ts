export { listNames } from './bytes.ts';
