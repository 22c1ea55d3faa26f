export { specFromArguments } from '../../app/editing/spec-from-arguments.ts';
export { SET } from './set-option.ts';
