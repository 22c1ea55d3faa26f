import fs from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { temporaryFor } from '../base/atomic-write.ts';
import { AlcoveError, codeOf, problemOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { pidFile, socketAddress, socketFile } from './address.ts';
import { onLines } from './lines.ts';
import type { WorkerReply, WorkerRequest } from './protocol.ts';

/** Answers requests on a worker's socket. Gives a function that frees the socket for a successor, and ends all connections. */
export async function listen(
  paths: Paths,
  id: string,
  answer: (request: WorkerRequest) => Promise<WorkerReply>,
): Promise<() => void> {
  const file = socketFile(paths, id);
  const idle = new Set<Socket>();
  let closed = false;
  const respond = async (socket: Socket, line: string): Promise<void> => {
    idle.delete(socket);
    let reply: WorkerReply;
    try {
      reply = await answer(JSON.parse(line) as WorkerRequest);
    } catch (error) {
      reply = { ok: false, problem: problemOf(error) };
    }
    socket.write(`${JSON.stringify(reply)}\n`);
    if (closed) socket.end();
    else if (!socket.destroyed) idle.add(socket);
  };
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    idle.add(socket);
    let replies = Promise.resolve();
    socket.on('error', () => undefined).on('close', () => idle.delete(socket));
    socket.on('end', () => void replies.then(() => socket.end()));
    onLines(socket, (line) => void (replies = replies.then(() => respond(socket, line))));
  });

  // Node unlinks the name that it bound whenever it closes, so that must not be the name that a successor will have.
  const bound = temporaryFor(file);
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(socketAddress(bound), resolve));
  const { ino } = fs.statSync(bound);
  try {
    fs.chmodSync(bound, 0o600);
    fs.linkSync(bound, file);
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? new AlcoveError('refused', 'its worker is already running') : error;
  } finally {
    fs.rmSync(bound);
  }

  const close = (): void => {
    if (closed) return;
    closed = true;
    if (fs.statSync(file, { throwIfNoEntry: false })?.ino === ino) {
      fs.rmSync(pidFile(paths, id), { force: true });
      fs.rmSync(file, { force: true });
    }
    server.close();
    for (const socket of idle) socket.end();
  };
  fs.writeFileSync(pidFile(paths, id), String(process.pid), { mode: 0o600 });
  return close;
}
