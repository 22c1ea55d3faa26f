import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { programPath } from '../../base/installation.ts';
import { statAll, type StatBatch } from './stat-batch.ts';

/** With more, the walk that feeds them could not keep up. */
const MOST_THREADS = 2;
const BATCHES_A_THREAD = 3;

/** A tree of fewer batches is done before a thread has started. */
const BATCHES_BEFORE_THREADS = 8;

/** Some files whose stats are wanted. */
export interface StatOrder {
  files: string[];
  result?: StatBatch;
}

interface Helper {
  worker: Worker;
  port: MessagePort;
  orders: StatOrder[];
}

/** Shares the stats of a walk with other threads. Nothing waits for them: what they have not done when it is needed is done here. */
export class StatPool {
  readonly #threads: number;
  readonly #helpers: Helper[] = [];
  #ordered = 0;

  constructor(oneReader: boolean) {
    this.#threads = oneReader ? 0 : Math.min(MOST_THREADS, availableParallelism() - 1);
  }

  /** How many orders may be open before the oldest should be collected, whether it is done or not. */
  get depth(): number {
    return this.#helpers.length * BATCHES_A_THREAD * 3;
  }

  order(files: string[]): StatOrder {
    if (++this.#ordered === BATCHES_BEFORE_THREADS) for (let n = 0; n < this.#threads; n++) this.#start();
    this.#receive();
    const order: StatOrder = { files };
    const helper = this.#helpers.find(({ orders }) => orders.length < BATCHES_A_THREAD);
    if (helper && files.length > 0) {
      helper.orders.push(order);
      helper.port.postMessage(files.join('\0'));
    } else order.result = statAll(files);
    return order;
  }

  collect(order: StatOrder): StatBatch {
    if (!order.result) this.#receive();
    return order.result ?? statAll(order.files);
  }

  close(): void {
    for (const { worker } of this.#helpers) void worker.terminate();
  }

  #receive(): void {
    for (const { port, orders } of this.#helpers) {
      for (let reply; (reply = receiveMessageOnPort(port));) orders.shift()!.result = reply.message as StatBatch;
    }
  }

  #start(): void {
    const { port1: port, port2 } = new MessageChannel();
    const options = {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    };
    try {
      const worker = new Worker(programPath('threads/stat'), options).on('error', () => undefined);
      worker.unref();
      this.#helpers.push({ worker, port, orders: [] });
    } catch {
      // The walk is only slower without it.
    }
  }
}
