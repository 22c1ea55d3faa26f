import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { childEnvironment, nodeExecutable, programPath } from '../../base/installation.ts';
import { type Reply, REPLY_CHANNEL, type Request, REQUEST_CHANNEL } from './protocol.ts';

export interface RunnerListener {
  reply(reply: Reply): void;
  /** Called once, when the process has ended or has been killed. */
  ended(error: AlcoveError): void;
}

/** The host's handle on one runner process. It never keeps the host alive: a caller who waits for it does that. */
export class Runner {
  readonly #child: ChildProcess;
  readonly #listener: RunnerListener;
  readonly #replies: Socket | undefined;
  #unfinishedLine = '';
  #errorOutput = '';
  #held = false;
  #ended = false;

  constructor(listener: RunnerListener) {
    this.#listener = listener;
    this.#child = spawn(nodeExecutable(), [programPath('library/runner')], {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
      env: childEnvironment(),
      cwd: '/',
      // In a group of its own, it can be killed together with its jobs, and a Ctrl-C that the host handles spares it.
      detached: true,
    });
    this.#child.unref();
    this.#child.on('error', (error) => this.#end(causeOf(error)));
    this.#child.on('close', (code, signal) => {
      const status = signal ? `killed by ${signal}` : `exit code ${code}`;
      this.#end(/^.*Error\b.*$/im.exec(this.#errorOutput)?.[0] ?? status);
    });
    // A process that exits while its replies are held back would otherwise never close.
    this.#child.on('exit', () => this.release());
    for (const socket of this.#sockets) socket?.on('error', () => undefined).unref();
    this.#child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.#errorOutput = (this.#errorOutput + text).slice(-4000);
    });
    this.#replies = this.#sockets[REPLY_CHANNEL]?.setEncoding('utf8').on('data', (text: string) => this.#read(text));
  }

  send(request: Request): void {
    this.#sockets[REQUEST_CHANNEL]?.write(`${JSON.stringify(request)}\n`);
  }

  /** Reads no more replies until `release`. The runner then stops as soon as the channel is full. */
  hold(): void {
    this.#held = true;
  }

  release(): void {
    if (!this.#held) return;
    this.#held = false;
    this.#readLater();
  }

  /** Ends the runner and its jobs. Mounts' workers have groups of their own, and go on. */
  kill(): void {
    const { pid, exitCode, signalCode } = this.#child;
    if (!this.#ended && pid !== undefined && exitCode === null && signalCode === null) {
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // It has just ended, or the host has given up the right to signal it. Closing its channels ends it too.
      }
    }
    // A process that is stuck in the kernel outlives SIGKILL, so nothing waits for it.
    this.#end('killed');
  }

  /** There are none if the process could not be started for lack of descriptors. */
  get #sockets(): (Socket | undefined)[] {
    return (this.#child.stdio ?? []) as (Socket | undefined)[];
  }

  #read(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.#unfinishedLine + lines[0];
    this.#unfinishedLine = lines.pop() ?? '';
    for (const line of lines) if (!this.#ended) this.#listener.reply(JSON.parse(line) as Reply);
    this.#replies?.pause();
    this.#readLater();
  }

  /** One chunk for each turn of the event loop, so that a long result never holds up the host's other work. */
  #readLater(): void {
    setImmediate(() => {
      if (!this.#held) this.#replies?.resume();
    });
  }

  #end(cause: string): void {
    if (this.#ended) return;
    this.#ended = true;
    for (const socket of this.#sockets) socket?.destroy();
    this.#listener.ended(new AlcoveError('crashed', `the process that runs operations ended early: ${cause}`));
  }
}
