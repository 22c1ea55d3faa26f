import { parentPort, workerData } from 'node:worker_threads';
import { type HashSettings, hashTask } from '../../indexers/hash/hash-task.ts';
import type { FileStamp } from '../../indexers/hash/journal.ts';

// Tasks come as JSON, which crosses between threads several times faster than objects do.
parentPort?.on('message', (task: string) => {
  parentPort?.postMessage(hashTask(JSON.parse(task) as FileStamp[], workerData as HashSettings));
});
