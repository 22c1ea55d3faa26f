// The worker's end of its socket.
import fs from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { temporaryFor } from '../base/atomic-write.ts';
import { AlcoveError, codeOf, problemOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { RUNTIME_FILE_MODE } from '../base/runtime-folder.ts';
import { pidFile, socketAddress, socketFile } from './address.ts';
import { onLines, type WorkerReply, type WorkerRequest } from './protocol.ts';

type Answer = (request: WorkerRequest) => Promise<WorkerReply>;

export class WorkerSocket {
  readonly #paths: Paths;
  readonly #id: string;
  readonly #answer: Answer;
  /** Connections that are not waiting for a reply. */
  readonly #idle = new Set<Socket>();
  #listening: { server: Server; file: string; inode: number } | undefined;
  #closed = false;

  constructor(paths: Paths, id: string, answer: Answer) {
    this.#paths = paths;
    this.#id = id;
    this.#answer = answer;
  }

  /** Makes the socket, or makes it again if it has been deleted. Throws `refused` if another worker has it. */
  async listen(): Promise<void> {
    if (this.#closed || this.#isInPlace()) return;
    const file = socketFile(this.#paths, this.#id);
    const server = createServer({ allowHalfOpen: true }, (connection) => this.#serve(connection));
    const inode = await bindExclusively(server, file);
    this.#listening?.server.close();
    this.#listening = { server, file, inode };
    fs.writeFileSync(pidFile(this.#paths, this.#id), String(process.pid), { mode: RUNTIME_FILE_MODE });
    if (this.#closed) this.close();
  }

  /** Frees the socket for the next worker. Each connection ends once it has had its reply. */
  close(): void {
    this.#closed = true;
    const listening = this.#listening;
    if (!listening) return;
    if (this.#isInPlace()) {
      fs.rmSync(pidFile(this.#paths, this.#id), { force: true });
      fs.rmSync(listening.file, { force: true });
    }
    this.#listening = undefined;
    listening.server.close();
    for (const connection of this.#idle) connection.end();
  }

  #isInPlace(): boolean {
    if (!this.#listening) return false;
    const { file, inode } = this.#listening;
    return fs.statSync(file, { throwIfNoEntry: false })?.ino === inode;
  }

  #serve(connection: Socket): void {
    this.#idle.add(connection);
    // A chain of promises keeps the replies in the order of the requests.
    let replies = Promise.resolve();
    onLines(connection, (line) => {
      replies = replies.then(() => this.#reply(connection, line));
    });
    connection.on('end', () => void replies.then(() => connection.end()));
    connection.on('close', () => this.#idle.delete(connection));
    connection.on('error', () => undefined);
  }

  async #reply(connection: Socket, line: string): Promise<void> {
    this.#idle.delete(connection);
    let reply: WorkerReply;
    try {
      reply = await this.#answer(JSON.parse(line) as WorkerRequest);
    } catch (error) {
      reply = { ok: false, problem: problemOf(error) };
    }
    connection.write(`${JSON.stringify(reply)}\n`);
    if (this.#closed) connection.end();
    else if (!connection.destroyed) this.#idle.add(connection);
  }
}

/**
 * Listens on `file` unless it exists, and returns its inode. The server binds a temporary name, which is then linked
 * to `file`. Node deletes the name that it bound when it closes, and by then `file` may belong to the next worker.
 */
export async function bindExclusively(server: Server, file: string): Promise<number> {
  const temporary = temporaryFor(file);
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(socketAddress(temporary), resolve));
  try {
    fs.chmodSync(temporary, RUNTIME_FILE_MODE);
    fs.linkSync(temporary, file);
    return fs.statSync(temporary).ino;
  } catch (error) {
    server.close();
    throw codeOf(error) === 'EEXIST' ? new AlcoveError('refused', 'its worker is already running') : error;
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
