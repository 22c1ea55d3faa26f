// The description of the HTTP API. The build runs this once and saves the result, so a server never loads it.
import type { AnyOperation } from '../../app/operation.ts';
import { OPERATIONS } from '../../app/operations.ts';
import { PAGE_OPERATIONS } from '../../app/page/operations.ts';
import { type Offer, OFFERED } from './offered.ts';

const TEXT = { type: 'string' };
const FAILURE = { default: { $ref: '#/components/responses/Failure' } };
const TASK = { $ref: '#/components/schemas/Task' };

const PROBLEM = {
  type: 'object',
  required: ['code', 'message'],
  properties: { code: TEXT, message: TEXT, remedy: TEXT },
};

const TASK_SCHEMA = {
  type: 'object',
  required: ['id', 'operation', 'state', 'started', 'progress', 'messages'],
  properties: {
    id: TEXT,
    operation: TEXT,
    args: { type: 'array', items: TEXT },
    state: { enum: ['running', 'done', 'failed', 'cancelled'] },
    started: { ...TEXT, format: 'date-time' },
    ended: { ...TEXT, format: 'date-time' },
    progress: { type: 'array', items: { type: 'object' } },
    messages: { type: 'array', items: TEXT },
    error: PROBLEM,
    result: { description: 'What the operation gave. Only in the answer about one task.' },
  },
};

export function openApiDocument(version: string): object {
  const offers = Object.entries<Offer>(OFFERED);
  const failure = { type: 'object', required: ['error'], properties: { error: PROBLEM } };
  return {
    openapi: '3.1.0',
    info: { title: 'Alcove', version, description: 'Each operation gives what its command prints with `--json`.' },
    servers: [{ url: '/' }],
    security: [{ token: [] }],
    paths: {
      ...Object.fromEntries(offers.map(([name, offer]) => [`/api/v1/${name}`, { post: operationRoute(name, offer) }])),
      ...otherPaths(offers.map(([name]) => name)),
    },
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: { Task: TASK_SCHEMA },
      responses: { Failure: { description: 'A refusal or a failure', ...json(failure) } },
    },
  };
}

function operationRoute(name: string, { summary, access, options, runs }: Offer): object {
  const operations: Record<string, AnyOperation> = { ...OPERATIONS, ...PAGE_OPERATIONS };
  const operation = operations[runs ?? name];
  // A read-only server goes by the offer, so it must tell the truth.
  if (operation?.access !== access) throw new Error(`offered.ts is wrong about the access of ${name}`);
  const { args, ...known } = operation.input.properties;
  const properties = { args, ...Object.fromEntries(options.map((option) => [option, known[option]])) };
  const required = 'minItems' in args && args.minItems ? ['args'] : [];
  const warnings = { description: 'A JSON array of what the command would print as warnings', schema: TEXT };
  return {
    operationId: name,
    summary,
    tags: [access],
    requestBody: { required: required.length > 0, ...json({ ...operation.input, properties, required }) },
    responses: {
      200: { description: 'The result', headers: { 'Alcove-Warnings': warnings }, ...json({}) },
      ...FAILURE,
    },
  };
}

function otherPaths(operations: string[]): object {
  const index = query('index', '`Catalog/NAME` or `Database/NAME`');
  const path = query('path', 'A path in the index, with its bytes percent-encoded');
  const newTask = {
    type: 'object',
    required: ['operation'],
    properties: { operation: { enum: operations }, input: { type: 'object' } },
  };
  return {
    '/api/v1/session': { post: route('session', 'Trade the token for a cookie', {}, 204) },
    '/api/v1/server': {
      get: route('server', 'Give the version, and what the server offers', json({ type: 'object' })),
    },
    '/api/v1/openapi.json': { get: route('openapi', 'Give this file', json({ type: 'object' })) },
    '/api/v1/file': {
      parameters: [index, path, query('download', 'Have a browser save it', false)],
      get: route('file', 'Give an indexed file, or one range of its bytes', { content: { '*/*': {} } }),
    },
    '/api/v1/thumbnail': {
      parameters: [query('index', "The catalog's name"), query('key', 'As `search` gave it')],
      get: route('thumbnail', 'Give a thumbnail', { content: { 'image/webp': {} } }),
    },
    '/api/v1/treemap': {
      parameters: [index, { ...path, required: false }],
      get: route('treemap', "Give a folder's treemap", { content: { 'text/html': {} } }),
    },
    '/api/v1/tasks': {
      get: route('listTasks', 'List the tasks, the newest first', json({ type: 'array', items: TASK })),
      post: {
        ...route('startTask', 'Start an operation that goes on after this request', json(TASK), 202),
        requestBody: { required: true, ...json(newTask) },
      },
    },
    '/api/v1/tasks/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: TEXT }],
      get: route('task', 'Give one task, with its result', json(TASK)),
      delete: route('removeTask', 'Cancel a task, or forget one that has ended', json(TASK)),
    },
  };
}

function route(operationId: string, summary: string, response: object, status = 200): object {
  return { operationId, summary, responses: { [status]: { description: 'Success', ...response }, ...FAILURE } };
}

function query(name: string, description: string, required = true): object {
  return { name, in: 'query', description, required, schema: TEXT };
}

function json(schema: object): object {
  return { content: { 'application/json': { schema } } };
}
