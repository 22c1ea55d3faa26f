// Starts the web server. `routes.ts` says what it answers.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { OperationHost } from '../../app/runner/host.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { type ListenAddress, parseListenAddress } from '../../base/listen-address.ts';
import { Calls, type CallSettings } from './calls.ts';
import type { PublicProblem } from './errors.ts';
import { MOST_CONNECTIONS, SLOWEST_REQUEST_MS } from './limits.ts';
import { routesOf } from './routes.ts';
import { Tasks } from './tasks.ts';

export interface HttpSettings extends CallSettings {
  /** `HOST:PORT`. */
  listen: string;
  token: string;
  /** Further names that the Host header may have. */
  allowHosts: readonly string[];
}

export interface HttpServer {
  /** With the port that it got. */
  address: ListenAddress;
  close(): Promise<void>;
}

export async function startHttp(host: OperationHost, settings: HttpSettings): Promise<HttpServer> {
  const { listen, token, allowHosts } = settings;
  const address = parseListenAddress(listen);
  if (!address)
    throw new AlcoveError('usage', `"${listen}" is not HOST:PORT`, { remedy: 'For example: 127.0.0.1:7878.' });
  const calls = new Calls(host, settings);
  const tasks = new Tasks(calls);
  const routes = routesOf({ host, calls, tasks, token, allowHosts, listenHost: address.host });
  const listener = getRequestListener(routes.fetch, { errorHandler: refuseMalformed });
  const timeouts = { requestTimeout: SLOWEST_REQUEST_MS, headersTimeout: SLOWEST_REQUEST_MS };
  const server = createServer(timeouts, (request, response) => void listener(request, response));
  server.maxConnections = MOST_CONNECTIONS;
  try {
    await once(server.listen(address), 'listening');
  } catch (error) {
    throw cannotListen(listen, error);
  }
  return {
    address: { host: address.host, port: (server.address() as AddressInfo).port },
    async close() {
      server.close();
      server.closeAllConnections();
      await tasks.cancelAll();
    },
  };
}

/** For a request that never reaches the routes, because its address or its Host can't be read. */
function refuseMalformed(): Response {
  const error: PublicProblem = { code: 'usage', message: "the request's address or its Host header is malformed" };
  return Response.json({ error }, { status: 400 });
}

function cannotListen(listen: string, error: unknown): AlcoveError {
  const code = codeOf(error) ?? 'internal';
  if (code !== 'EADDRINUSE') return new AlcoveError(code, `can't listen on ${listen}: ${causeOf(error)}`);
  const remedy =
    'If that is a declared Server, `alcove serve --url` prints its address. Otherwise choose another port.';
  return new AlcoveError(code, `another program listens on ${listen}`, { remedy });
}
