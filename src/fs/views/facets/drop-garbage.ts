import { garbageDropper } from '../../../base/v8-tuning.ts';

/** Call after work that leaves much garbage. One is shared by all views of the process. */
export const dropGarbage = garbageDropper();
