import fs from 'node:fs';
import { digest } from '../base/digest.ts';
import { AlcoveError, problemOf, sentenceOf } from '../base/error.ts';
import { installedVersion } from '../base/installation.ts';
import { WorkerSocket } from './listen.ts';
import { appendLog } from './logs.ts';
import {
  LISTEN_AGAIN_SIGNAL,
  READY_CHANNEL,
  type Service,
  type WorkerOrder,
  type WorkerReply,
  type WorkerRequest,
  type WorkerStatus,
} from './protocol.ts';

export type Log = (line: string) => void;

/** What a file in `mounts/` or `links/` exports. It is empty at run time, and only carries types to `programs.ts`. */
export interface WorkerEntry<Spec, Fixed> {
  types?: { spec: Spec; fixed: Fixed };
}

/** Runs this process as a worker. It reads its order from standard input, and runs until the service has finished. */
export function serveWorker<Spec, Fixed = unknown>(
  start: (order: WorkerOrder<Fixed, Spec>, log: Log) => Promise<Service<Spec>>,
): WorkerEntry<Spec, Fixed> {
  const order = JSON.parse(fs.readFileSync(0, 'utf8')) as WorkerOrder<Fixed, Spec>;
  const log: Log = (line) => appendLog(order.paths, order.owner, line);
  process.on('uncaughtException', (error) => {
    log(`crashed: ${error instanceof Error ? error.stack : String(error)}`);
    tellStarter({ ok: false, problem: problemOf(error) });
    end();
  });
  void new Worker(order, log).run(() => start(order, log)).then(end);
  return {};
}

class Worker<Spec> {
  readonly #order: WorkerOrder<unknown, Spec>;
  readonly #log: Log;
  readonly #version = installedVersion();
  readonly #socket: WorkerSocket;
  /** Requests that come while the service starts wait for this. */
  readonly #service: Promise<Service<Spec>>;
  #onStarted: (service: Service<Spec>) => void = () => undefined;
  #specHash: string;
  #lastReload: Promise<unknown> = Promise.resolve();
  #lastListen: Promise<unknown> = Promise.resolve();
  #stopping: Promise<void> | undefined;

  constructor(order: WorkerOrder<unknown, Spec>, log: Log) {
    this.#order = order;
    this.#log = log;
    this.#specHash = digest(order.spec);
    this.#socket = new WorkerSocket(order.paths, order.id, (request) => this.#answer(request));
    this.#service = new Promise((resolve) => (this.#onStarted = resolve));
  }

  async run(start: () => Promise<Service<Spec>>): Promise<void> {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
      process.on(signal, () => void this.#stop().catch((error: unknown) => this.#log(sentenceOf(problemOf(error)))));
    }
    let service: Service<Spec>;
    try {
      // The socket comes first, so that a worker whose starter was killed is found, and not started twice.
      await this.#socket.listen();
      process.on(LISTEN_AGAIN_SIGNAL, () => this.#listenAgain());
      service = await start();
      this.#onStarted(service);
      const status = await this.#status();
      this.#log(`started (process ${process.pid}): ${status.detail}`);
      tellStarter({ ok: true, status });
    } catch (error) {
      this.#log(`could not start: ${sentenceOf(problemOf(error))}`);
      this.#retire();
      return tellStarter({ ok: false, problem: problemOf(error) });
    }

    void service.detached?.then(() => this.#retire());
    await service.finished;
    await this.#stopping?.catch(() => undefined);
    this.#retire();
    this.#log('ended');
    // Lets the reply to `stop` go out.
    await new Promise(setImmediate);
  }

  async #answer(request: WorkerRequest): Promise<WorkerReply> {
    switch (request.verb) {
      case 'status':
        return { ok: true, status: await this.#status() };
      case 'reload': {
        // Reloads run one at a time, whether or not the one before failed.
        const reload = (): Promise<void> => this.#reload(request.spec as Spec);
        this.#lastReload = this.#lastReload.then(reload, reload);
        await this.#lastReload;
        return { ok: true, status: await this.#status() };
      }
      case 'stop':
        await this.#stop();
        return { ok: true };
      default:
        throw new AlcoveError('usage', 'the worker does not know that request');
    }
  }

  async #status(): Promise<WorkerStatus> {
    const service = await this.#service;
    const health = await service.health();
    const { owner, program, fixed } = this.#order;
    return { ...health, version: this.#version, pid: process.pid, owner, program, fixed, specHash: this.#specHash };
  }

  async #reload(spec: Spec): Promise<void> {
    const service = await this.#service;
    try {
      await service.reload(spec);
    } catch (error) {
      this.#log(`could not reload: ${sentenceOf(problemOf(error))}`);
      throw error;
    }
    this.#specHash = digest(spec);
    this.#log('reloaded');
  }

  /** Callers that come during a stop share it. After a failure, the next caller tries again. */
  #stop(): Promise<void> {
    this.#stopping ??= this.#service
      .then((service) => service.stop())
      .then(() => this.#retire())
      .finally(() => (this.#stopping = undefined));
    return this.#stopping;
  }

  #listenAgain(): void {
    this.#lastListen = this.#lastListen
      .then(() => this.#socket.listen())
      .catch((error: unknown) => this.#log(`could not listen again: ${sentenceOf(problemOf(error))}`));
  }

  /** Makes way for the next worker. This process may go on serving the files that are still open. */
  #retire(): void {
    // The title replaces the command line, so that nobody takes this process for a worker that has lost its socket.
    process.title = `alcove: closing ${this.#order.program}`;
    this.#socket.close();
  }
}

let hasToldStarter = false;

function tellStarter(reply: WorkerReply): void {
  if (hasToldStarter) return;
  hasToldStarter = true;
  try {
    fs.writeFileSync(READY_CHANNEL, `${JSON.stringify(reply)}\n`);
    fs.closeSync(READY_CHANNEL);
  } catch {
    // The starter has gone. The next pass finds this worker by its socket.
  }
}

/** Not `process.exit`, which would wait for threads that hang in a call. */
function end(): void {
  process.kill(process.pid, 'SIGKILL');
}
