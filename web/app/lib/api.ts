// How the page talks to its server. The types of inputs and results are those of the operations themselves.
import type { JsonOf, OptionsOf } from '../../../src/app/operation.ts';
import type { OPERATIONS } from '../../../src/app/operations.ts';
import type { PAGE_OPERATIONS } from '../../../src/app/page/operations.ts';
import type { PublicProblem } from '../../../src/server/http/errors.ts';
import type { OfferedName } from '../../../src/server/http/offered.ts';
import { Store } from './store.ts';

type Operations = typeof OPERATIONS & typeof PAGE_OPERATIONS;

export type { OfferedName };
export type InputOf<Name extends OfferedName> = { args?: string[] } & OptionsOf<Operations[Name]>;
export type ResultOf<Name extends OfferedName> = JsonOf<Operations[Name]>;

export interface Answer<Result> {
  result: Result;
  warnings: string[];
}

/** `locked`: the server wants its token. `lost`: it does not answer. */
export const connection = new Store<'open' | 'locked' | 'lost'>('open');

/** Goes up whenever what is on the screen may be out of date, which makes every part ask again. */
export const revision = new Store(0);

export function refreshAll(): void {
  revision.set(revision.get() + 1);
}

export class ApiError extends Error {
  readonly code: string;
  readonly remedy: string | undefined;

  constructor({ code, message, remedy }: PublicProblem) {
    super(message);
    this.code = code;
    this.remedy = remedy;
  }
}

export function call<Name extends OfferedName>(
  name: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<Answer<ResultOf<Name>>> {
  return request('POST', name, { body: input, signal });
}

/** Throws an `ApiError`, unless the signal was aborted. */
export async function request<Result>(
  method: string,
  route: string,
  { body, signal, token }: { body?: object; signal?: AbortSignal; token?: string } = {},
): Promise<Answer<Result>> {
  const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };
  let response: Response;
  let value: unknown;
  try {
    response = await fetch(`/api/v1/${route}`, { method, headers, body: JSON.stringify(body), signal });
    // A proxy whose server is down answers with a page of its own, which fails here.
    value = response.status === 204 ? undefined : await response.json();
  } catch (error) {
    if (signal?.aborted) throw error;
    connection.set('lost');
    const remedy = 'This page goes on by itself once the server is back.';
    throw new ApiError({ code: 'ECONNREFUSED', message: 'the server does not answer', remedy });
  }
  const wasOpen = connection.get() === 'open';
  connection.set(response.status === 401 ? 'locked' : 'open');
  if (!wasOpen && response.status !== 401) refreshAll();
  if (!response.ok) throw new ApiError((value as { error: PublicProblem }).error);
  return { result: value as Result, warnings: JSON.parse(response.headers.get('Alcove-Warnings') ?? '[]') as string[] };
}
