import { parentPort, workerData } from 'node:worker_threads';
import { readFields, type Reading } from '../../indexers/media/read-fields.ts';
import { type FileToRead, STATE } from '../../indexers/media/reader-pool.ts';

const state = workerData as Int32Array;

function onDisk(isWaiting: boolean): void {
  Atomics.store(state, STATE.isWaiting, Number(isWaiting));
}

async function readTask(files: FileToRead[]): Promise<void> {
  const readings: Reading[] = [];
  for (const { path, size } of files) {
    Atomics.add(state, STATE.filesStarted, 1);
    readings.push(await readFields(path, size, onDisk));
  }
  parentPort?.postMessage(JSON.stringify(readings));
}

// Tasks come as JSON, which crosses between threads several times faster than objects do.
parentPort?.on('message', (task: string) => void readTask(JSON.parse(task) as FileToRead[]));
