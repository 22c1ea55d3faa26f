import fs from 'node:fs';
import { digest } from '../base/digest.ts';
import { AlcoveError, problemOf, sentenceOf } from '../base/error.ts';
import { installedVersion } from '../base/installation.ts';
import { listen } from './listen.ts';
import { appendLog } from './logs.ts';
import { READY_CHANNEL, type Service, type WorkerOrder, type WorkerReply, type WorkerStatus } from './protocol.ts';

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
  void run(order, () => start(order, log), log).then(end);
  return {};
}

async function run<Spec>(
  order: WorkerOrder<unknown, Spec>,
  start: () => Promise<Service<Spec>>,
  log: Log,
): Promise<void> {
  const { owner, program, fixed } = order;
  const version = installedVersion();
  let specHash = digest(order.spec);
  let onStarted: (service: Service<Spec>) => void;
  const started = new Promise<Service<Spec>>((resolve) => (onStarted = resolve));
  let reloads: Promise<unknown> = started;
  let closeSocket = (): void => undefined;

  const status = async (): Promise<WorkerStatus> => {
    const health = await (await started).health();
    return { ...health, version, pid: process.pid, owner, program, fixed, specHash };
  };
  const reload = async (spec: Spec): Promise<void> => {
    try {
      await (await started).reload(spec);
    } catch (error) {
      log(`could not reload: ${sentenceOf(problemOf(error))}`);
      throw error;
    }
    specHash = digest(spec);
    log('reloaded');
  };
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> =>
    (stopping ??= started
      .then((service) => service.stop())
      .then(closeSocket)
      .finally(() => (stopping = undefined)));
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
    process.on(signal, () => void stop().catch((error: unknown) => log(sentenceOf(problemOf(error)))));
  }

  let service: Service<Spec>;
  try {
    // The socket comes first, so that a worker whose starter was killed is found, and not started twice.
    closeSocket = await listen(order.paths, order.id, async (request) => {
      if (request.verb === 'stop') return stop().then(() => ({ ok: true }));
      if (request.verb === 'reload') {
        const next = (): Promise<void> => reload(request.spec as Spec);
        await (reloads = reloads.then(next, next));
      } else if (request.verb !== 'status') {
        throw new AlcoveError('usage', 'the worker does not know that request');
      }
      return { ok: true, status: await status() };
    });
    onStarted!((service = await start()));
    const first = await status();
    log(`started (process ${process.pid}): ${first.detail}`);
    tellStarter({ ok: true, status: first });
  } catch (error) {
    log(`could not start: ${sentenceOf(problemOf(error))}`);
    closeSocket();
    return tellStarter({ ok: false, problem: problemOf(error) });
  }

  void service.detached?.then(closeSocket);
  await service.finished;
  await stopping?.catch(() => undefined);
  closeSocket();
  log('ended');
  // Lets the reply to `stop` go out.
  await new Promise(setImmediate);
}

let told = false;

function tellStarter(reply: WorkerReply): void {
  if (told) return;
  told = true;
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
