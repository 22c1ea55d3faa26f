export { fileLines } from '../text-file.ts';
