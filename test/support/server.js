// A declared Server, and the two kinds of client of its private socket.
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { serverSocketFile } from '../../src/server/socket/address.ts';
import { socketAddress } from '../../src/workers/address.ts';
import { ALCOVE } from './sandbox.js';

export const LOCATE = join(dirname(ALCOVE), 'alcove-locate');

/** With this environment `alcove-locate` can't start Node, so an answer must have come from the server. */
export const ONLY_SERVER = { ALCOVE_NODE: '/bin/false' };

export function askServer(box, args, options) {
  return box.run(LOCATE, args, { env: ONLY_SERVER, ...options });
}

export async function serverPid(box, name = 'server') {
  const { resources } = await box.json(['status', `Server/${name}`]);
  return resources[0].pid;
}

/** A connection that reads nothing until it is told to. It is closed when the test ends. */
export function openSocket(box) {
  const socket = connect(socketAddress(serverSocketFile(box.paths))).on('error', () => {});
  box.finally(() => socket.destroy());
  return socket;
}

/** Sends one request, as text or as a value, and gives the lines of the answer. */
export async function callServer(box, request) {
  const socket = openSocket(box).end(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
  let text = '';
  socket.setEncoding('utf8').on('data', (piece) => (text += piece));
  await new Promise((resolve) => socket.on('close', resolve));
  return text.split('\n').filter(Boolean).map(JSON.parse);
}
