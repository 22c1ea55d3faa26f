// Serves a MetadataThread.
import os from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { problemOf } from '../../base/error.ts';
import { readChecksum } from '../../indexers/games/rom-checksum.ts';
import { importMetadata } from '../../indexers/metadata/import-metadata.ts';
import type { MetadataReply, MetadataRequest } from '../../indexers/metadata/metadata-thread.ts';

const paused = workerData as Int32Array;

function waitWhilePaused(): void {
  while (Atomics.load(paused, 0) !== 0) Atomics.wait(paused, 0, 1);
}

async function answer(request: MetadataRequest): Promise<MetadataReply> {
  if ('rom' in request) return { checksum: await readChecksum(request.rom, waitWhilePaused).catch(() => undefined) };
  if ('order' in request) await importMetadata(request.order);
  // On Linux this sets the priority of the calling thread alone.
  else os.setPriority(os.constants.priority.PRIORITY_LOW);
  return {};
}

parentPort?.on('message', (request: MetadataRequest) => {
  void answer(request)
    .catch((error: unknown) => ({ problem: problemOf(error) }))
    .then((reply) => parentPort?.postMessage(reply));
});
