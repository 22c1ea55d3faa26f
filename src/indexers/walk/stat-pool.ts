import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { programPath } from '../../base/installation.ts';
import { THREAD_LIMITS } from '../../base/v8-tuning.ts';
import { statAll, type StatBatch } from './stat-batch.ts';

/** With more, the walk that feeds them could not keep up. */
const MOST_THREADS = 2;
const BATCHES_PER_THREAD = 3;

/** A tree of fewer batches is done before a thread has started. */
const BATCHES_BEFORE_THREADS = 8;

/** Some files whose stats are wanted. */
export interface StatOrder {
  files: string[];
  result?: StatBatch;
}

interface StatThread {
  worker: Worker;
  port: MessagePort;
  orders: StatOrder[];
}

/** Shares the stats of a walk with other threads. Nothing waits for them: what they have not done when it is needed is done here. */
export class StatPool {
  readonly #threadCount: number;
  readonly #threads: StatThread[] = [];
  #ordered = 0;

  constructor(oneReader: boolean) {
    this.#threadCount = oneReader ? 0 : Math.min(MOST_THREADS, availableParallelism() - 1);
  }

  /** How many orders may be open before the oldest should be collected, whether it is done or not. */
  get depth(): number {
    return this.#threads.length * BATCHES_PER_THREAD * 3;
  }

  order(files: string[]): StatOrder {
    this.#ordered++;
    if (this.#ordered === BATCHES_BEFORE_THREADS) {
      for (let count = 0; count < this.#threadCount; count++) this.#start();
    }
    this.#receive();
    const order: StatOrder = { files };
    const thread = this.#threads.find(({ orders }) => orders.length < BATCHES_PER_THREAD);
    if (thread && files.length > 0) {
      thread.orders.push(order);
      thread.port.postMessage(files.join('\0'));
    } else order.result = statAll(files);
    return order;
  }

  collect(order: StatOrder): StatBatch {
    if (!order.result) this.#receive();
    return order.result ?? statAll(order.files);
  }

  close(): void {
    for (const { worker } of this.#threads) void worker.terminate();
  }

  #receive(): void {
    for (const { port, orders } of this.#threads) {
      for (let reply = receiveMessageOnPort(port); reply; reply = receiveMessageOnPort(port)) {
        orders.shift()!.result = reply.message as StatBatch;
      }
    }
  }

  #start(): void {
    const { port1: port, port2 } = new MessageChannel();
    const options = {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
      resourceLimits: THREAD_LIMITS.stat,
    };
    try {
      const worker = new Worker(programPath('threads/stat'), options).on('error', () => undefined);
      worker.unref();
      this.#threads.push({ worker, port, orders: [] });
    } catch {
      // The walk is only slower without it.
    }
  }
}
