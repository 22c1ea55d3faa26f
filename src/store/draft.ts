import fs from 'node:fs';
import { join } from 'node:path';
import { sweepTemporaries, temporaryFor } from '../base/atomic-write.ts';
import { makePrivateFolder } from './json-file.ts';

/**
 * Gives `work` the name of a temporary file in a folder of the store, to write a new snapshot to. `work` keeps the file
 * by passing it to `commitScan`. Otherwise the file is removed when `work` ends, however it ends.
 */
export async function withDraft<T>(folder: string, work: (draft: string) => Promise<T>): Promise<T> {
  makePrivateFolder(folder);
  sweepTemporaries(folder);
  const draft = temporaryFor(join(folder, 'draft'));
  try {
    return await work(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
