// The server's private socket. A data folder has one, so of several servers the first takes it and the others stand by.
import fs from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import type { OperationHost } from '../../app/runner/host.ts';
import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import { socketAddress } from '../../workers/address.ts';
import { bindExclusively } from '../../workers/listen.ts';
import type { Log } from '../../workers/serve-worker.ts';
import type { Listener } from '../listeners.ts';
import { serverSocketFile } from './address.ts';
import { answer } from './answer.ts';
import { Clients } from './clients.ts';

/** How soon a socket that was deleted, or whose server has ended, is made again. */
const CHECK_EVERY_MS = 2000;

export async function listenPrivately(host: OperationHost, log: Log): Promise<Listener> {
  const socket = new PrivateSocket(host, log);
  await socket.start();
  return socket;
}

class PrivateSocket implements Listener {
  readonly #host: OperationHost;
  readonly #log: Log;
  readonly #clients: Clients;
  #bound: { server: Server; file: string; inode: number } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #checking: Promise<void> | undefined;
  #lastFailure = '';

  constructor(host: OperationHost, log: Log) {
    this.#host = host;
    this.#log = log;
    this.#clients = new Clients((client) => answer(client, host), log);
  }

  async start(): Promise<void> {
    await this.#listen();
    this.#timer = setInterval(() => void (this.#checking ??= this.#check()), CHECK_EVERY_MS).unref();
  }

  detail(): string {
    return this.#bound ? `answers on ${this.#bound.file}` : 'another server has the private socket';
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#checking;
    if (this.#bound && this.#isInPlace()) fs.rmSync(this.#bound.file, { force: true });
    this.#bound?.server.close();
    this.#clients.dropAll();
  }

  async #check(): Promise<void> {
    try {
      await this.#listen();
    } catch (error) {
      const failure = sentenceOf(problemOf(error));
      if (failure !== this.#lastFailure) this.#log(`could not listen again: ${failure}`);
      this.#lastFailure = failure;
    }
    this.#checking = undefined;
  }

  async #listen(): Promise<void> {
    if (this.#isInPlace()) return;
    this.#bound?.server.close();
    this.#bound = undefined;
    const file = serverSocketFile(this.#host.paths);
    if (await isAnswered(file)) return;
    fs.rmSync(file, { force: true });
    const server = createServer({ allowHalfOpen: true }, (connection) => this.#clients.accept(connection));
    try {
      this.#bound = { server, file, inode: await bindExclusively(server, file) };
    } catch (error) {
      // Another server was a moment quicker.
      if (codeOf(error) !== 'refused') throw error;
    }
  }

  #isInPlace(): boolean {
    return (
      this.#bound !== undefined && fs.statSync(this.#bound.file, { throwIfNoEntry: false })?.ino === this.#bound.inode
    );
  }
}

function isAnswered(file: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = connect(socketAddress(file), () => {
      probe.destroy();
      resolve(true);
    });
    // EAGAIN: so many callers wait that the socket takes no more.
    probe.on('error', (error) => resolve(codeOf(error) === 'EAGAIN'));
  });
}
