import type { ServerInfo } from '../../../src/server/http/routes.ts';
import { request } from './api.ts';
import { Store } from './store.ts';

/** Undefined until the server has let the page in. */
export const server = new Store<ServerInfo | undefined>(undefined);

export function useCanWrite(): boolean {
  return server.use()?.readOnly === false;
}

/** Trades a token for the cookie. `text` is the token, or an address that ends in it. */
export async function signIn(text: string): Promise<void> {
  const token = /[\w-]*$/.exec(text.trim())?.[0] || 'none';
  await request('POST', 'session', { token });
}

/** Signs in with the token in the address, if there is one, and takes it out of the address and the history. */
export async function signInFromAddress(): Promise<void> {
  const { hash, pathname, search } = location;
  if (!hash.startsWith('#token=')) return;
  history.replaceState(history.state, '', pathname + search);
  // With a wrong token, a cookie from before may still do.
  await signIn(hash).catch(() => undefined);
}

export async function loadServerInfo(): Promise<void> {
  const { result } = await request<ServerInfo>('GET', 'server');
  if (JSON.stringify(result) !== JSON.stringify(server.get())) server.set(result);
}
