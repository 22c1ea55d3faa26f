import { type MessagePort, workerData } from 'node:worker_threads';
import { statAll } from '../../indexers/walk/stat-batch.ts';

const port = workerData as MessagePort;
port.on('message', (files: string) => port.postMessage(statAll(files.split('\0'))));
