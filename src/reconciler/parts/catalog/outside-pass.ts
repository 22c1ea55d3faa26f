export { outsidePass } from './commit.ts';
