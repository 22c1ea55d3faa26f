// `alcove serve`, and a client that sends just the headers that it is given.
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { toBytes } from '../../src/base/bytes.ts';
import { ALCOVE } from './sandbox.js';

export class WebClient {
  /** `address` is what `alcove serve` prints. */
  constructor(address) {
    const { origin, host, hash } = new URL(address);
    Object.assign(this, { address, origin, host, token: hash.replace('#token=', '') });
  }

  /** Gives the response as soon as its headers are there. A header that is set to undefined is not sent. */
  open(method, path, { body, headers, signal } = {}) {
    const given = Object.entries({ Authorization: `Bearer ${this.token}`, ...headers });
    const sent = Object.fromEntries(given.filter(([, value]) => value !== undefined));
    return new Promise((resolve, reject) => {
      request(this.origin, { method, path, headers: sent, signal, agent: false }, resolve)
        .on('error', reject)
        .end(typeof body === 'object' ? JSON.stringify(body) : body);
    });
  }

  /** Gives `{ status, headers, bytes, text, json }`. */
  async send(method, path, options) {
    const response = await this.open(method, path, options);
    const bytes = await buffer(response);
    const text = bytes.toString();
    const isJson = response.headers['content-type']?.startsWith('application/json') && text !== '';
    return { status: response.statusCode, headers: response.headers, bytes, text, json: isJson && JSON.parse(text) };
  }

  post(operation, body = {}, options = {}) {
    return this.send('POST', `/api/v1/${operation}`, { body, ...options });
  }

  /** Gives the result of an operation that must succeed. */
  async call(operation, body) {
    const { status, json, text } = await this.post(operation, body);
    if (status !== 200) throw new Error(`${operation} gave ${status}: ${text}`);
    return json;
  }
}

export function fileRoute(index, path) {
  return `/api/v1/file?index=${index}&path=${toBytes(path).toString('hex').replace(/../g, '%$&')}`;
}

/** Starts `alcove serve` on a free port, unless `args` has `--listen`. The client gains `child` and `stop()`. */
export async function startServe(box, args = [], options = {}) {
  const listen = args.includes('--listen') ? [] : ['--listen', '127.0.0.1:0'];
  const child = box.start(process.execPath, [ALCOVE, 'serve', ...listen, ...args], options);
  const address = await box.until(() => {
    const { stdout, stderr } = child.output();
    if (!stdout.includes('\n')) throw new Error(stderr);
    return stdout.split('\n')[0];
  });
  function stop() {
    child.kill();
    return child.done;
  }
  return Object.assign(new WebClient(address), { child, stop });
}
