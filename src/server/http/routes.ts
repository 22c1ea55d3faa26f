// Every route of the web server, behind its guards. The order matters: a route is guarded by what is above it.
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { serverContents, type ServerContents } from '../../app/page/server-facts.ts';
import type { OperationHost } from '../../app/runner/host.ts';
import { AlcoveError } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import { isRecord } from '../../base/is-record.ts';
import { formatDuration, formatSize } from '../../base/quantities.ts';
import { assetHandler, PAGE_ASSETS } from './assets.ts';
import { type AdmittedCall, type Calls, warningIn } from './calls.ts';
import { HttpError, publicProblem, statusOf } from './errors.ts';
import { Files } from './files.ts';
import { hostAndOriginGuard, safeHeaders, TokenGuard } from './guards.ts';
import { LARGEST_BODY, LONGEST_READ_MS, MOST_CALLS, Slots } from './limits.ts';
import type { Tasks } from './tasks.ts';

const SCREENS = ['/', '/disks/*', '/safety', '/resources/*', '/games'];
const JSON_TYPE = { 'Content-Type': 'application/json' };
/** Proxies refuse a response whose headers are larger than a few kilobytes. */
const LONGEST_WARNINGS = 2500;

export interface RouteParts {
  host: OperationHost;
  calls: Calls;
  tasks: Tasks;
  token: string;
  listenHost: string;
  allowHosts: readonly string[];
}

/** What the page needs to know before it draws anything. */
export interface ServerInfo extends ServerContents {
  version: string;
  host: string;
  readOnly: boolean;
}

export function routesOf(parts: RouteParts): Hono {
  const app = new Hono();
  app.use(safeHeaders, hostAndOriginGuard(parts.listenHost, parts.allowHosts));
  app.on('GET', SCREENS, assetHandler('index.html'));
  for (const name of PAGE_ASSETS) app.get(`/${name}`, assetHandler(name));
  app.route('/api/v1', apiOf(parts));
  app.notFound((context) => errorResponse(new AlcoveError('not-found', 'there is nothing at this address'), context));
  app.onError(errorResponse);
  return app;
}

function apiOf({ host, calls, tasks, token }: RouteParts): Hono {
  const guard = new TokenGuard(token);
  const files = new Files(host);
  const slots = new Slots(MOST_CALLS, 'calls');
  const version = installedVersion();
  const api = new Hono();
  api.use(guard.check, bodyLimit({ maxSize: LARGEST_BODY, onError: refuseLargeBody }));

  api.post('/session', (context) => {
    guard.giveCookie(context);
    return context.body(null, 204);
  });
  api.get('/server', (context) => {
    const { paths, readOnly } = host;
    return context.json({ version, host: paths.host, readOnly, ...serverContents(paths) } satisfies ServerInfo);
  });
  api.get('/openapi.json', assetHandler('openapi.json'));
  api.get('/file', (context) => files.file(context));
  api.get('/thumbnail', (context) => files.thumbnail(context));
  api.get('/treemap', (context) => files.treemap(context));

  api.get('/tasks', (context) => context.json(tasks.list()));
  api.post('/tasks', async (context) => {
    const body = await jsonBody(context);
    if (!isRecord(body) || typeof body.operation !== 'string') {
      throw new AlcoveError('usage', 'a task is { "operation": NAME, "input": { … } }');
    }
    return context.json(tasks.start(calls.admit(body.operation, body.input ?? {})), 202);
  });
  api.get('/tasks/:id', (context) => context.body(tasks.textOf(context.req.param('id')), 200, JSON_TYPE));
  api.delete('/tasks/:id', async (context) => context.json(await tasks.remove(context.req.param('id'))));

  api.post('/:operation', async (context) => {
    const call = calls.admit(context.req.param('operation'), await jsonBody(context));
    const free = slots.take();
    return answer(calls, call, context.req.raw.signal).finally(free);
  });
  api.all('/:operation', (context) => {
    context.header('Allow', 'POST');
    throw new HttpError(405, 'usage', 'an operation is called with POST');
  });
  return api;
}

/** The call is aborted if the caller leaves. A write may take hours, so only a read has a time limit. */
async function answer(calls: Calls, call: AdmittedCall, callerLeft: AbortSignal): Promise<Response> {
  const stop = new AbortController();
  if (callerLeft.aborted) stop.abort();
  callerLeft.addEventListener('abort', () => stop.abort());
  const timer = call.offer.access === 'read' ? setTimeout(() => stop.abort('late'), LONGEST_READ_MS) : undefined;
  const warnings = new Set<string>();
  try {
    const text = await calls.run(call, {
      signal: stop.signal,
      onEvent(event) {
        const warning = warningIn(event);
        if (warning !== undefined && warnings.size < 100) warnings.add(warning);
      },
    });
    return new Response(text, { headers: { ...JSON_TYPE, ...warningsHeader([...warnings]) } });
  } catch (error) {
    if (stop.signal.reason !== 'late') throw error;
    const remedy = 'Start it as a task, which has no time limit.';
    throw new AlcoveError('timeout', `${call.name} took over ${formatDuration(LONGEST_READ_MS)}`, { remedy });
  } finally {
    clearTimeout(timer);
  }
}

/** The body is just what `--json` prints, so what the command would print beside it goes in a header, as JSON in ASCII. */
function warningsHeader(warnings: string[]): Record<string, string> {
  if (warnings.length === 0) return {};
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  for (let count = warnings.length; ; count--) {
    const rest = count < warnings.length ? [`There are ${warnings.length - count} more warnings.`] : [];
    const text = JSON.stringify([...warnings.slice(0, count), ...rest]).replace(/[^ -~]/g, escaped);
    if (text.length <= LONGEST_WARNINGS) return { 'Alcove-Warnings': text };
  }
}

async function jsonBody({ req }: Context): Promise<unknown> {
  const text = await req.text();
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw new AlcoveError('usage', 'the body is not JSON', { remedy: 'For example: { "args": ["holiday"] }' });
  }
}

function refuseLargeBody(): never {
  throw new HttpError(413, 'limit', `the body is larger than ${formatSize(LARGEST_BODY)}`);
}

function errorResponse(error: unknown, context: Context): Response {
  const status = statusOf(error);
  if (status === 401) context.header('WWW-Authenticate', 'Bearer');
  if (status === 429) context.header('Retry-After', '1');
  return context.json({ error: publicProblem(error) }, status as ContentfulStatusCode);
}
