// Who may talk to the server. The Host check stops DNS rebinding, the Origin check stops other sites' pages, and the
// token stops everybody else, the other users of this machine included.
import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { HttpError } from './errors.ts';

const COOKIE_SECONDS = 365 * 86_400;

/** The page loads nothing but its own files, runs no inline code, and can't be framed. */
const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "media-src 'self'",
  "connect-src 'self'",
  "frame-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const SAFE_HEADERS = {
  'Content-Security-Policy': PAGE_POLICY,
  'X-Content-Type-Options': 'nosniff',
  // With `no-referrer`, a browser would send `Origin: null`.
  'Referrer-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

/** Gives every response these headers, unless its route has chosen a value. */
export const safeHeaders: MiddlewareHandler = async (context, next) => {
  await next();
  const { headers } = context.res;
  for (const [name, value] of Object.entries(SAFE_HEADERS)) if (!headers.has(name)) headers.set(name, value);
};

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

/** Refuses a request that was meant for another name, or that another site's page has sent. */
export function hostAndOriginGuard(listenHost: string, allowHosts: readonly string[]): MiddlewareHandler {
  const isOpen = !isLoopback(listenHost);
  const machine = hostname().split('.')[0] ?? '';
  const ownNames = isOpen ? [hostname(), machine, `${machine}.local`] : [];
  const names = new Set([listenHost, ...ownNames, ...allowHosts].map((name) => name.toLowerCase()));
  // Rebinding needs a name, so any address will do where the server can be reached from outside.
  const isOurs = (host: string): boolean => names.has(host) || isLoopback(host) || (isOpen && isIP(host) !== 0);

  return async ({ req }, next) => {
    const authority = (req.header('Host') ?? '').toLowerCase();
    const [, ipv6, name] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(authority) ?? [];
    if (!isOurs(ipv6 ?? name ?? '')) {
      const remedy = 'If that name is yours, add it to `allowHosts`, or give `--allow-host`.';
      throw new HttpError(403, 'refused', `this server does not answer to the name "${authority}"`, remedy);
    }
    const origin = req.header('Origin')?.toLowerCase();
    if (origin !== undefined && origin !== `http://${authority}` && origin !== `https://${authority}`)
      throw otherSite();
    await next();
  };
}

function otherSite(): HttpError {
  const remedy = 'A proxy in front must pass the Host header on, with its port.';
  return new HttpError(403, 'refused', 'this request comes from the page of another site', remedy);
}

/** Lets in a caller who has the token, or the cookie that it was traded for. */
export class TokenGuard {
  readonly #token: string;
  readonly #cookieName: string;
  readonly #cookieValue: string;

  constructor(token: string) {
    const derived = (purpose: string): string => createHmac('sha256', token).update(purpose).digest('hex');
    this.#token = token;
    // Browsers ignore the port in a cookie, so two servers on one machine need two names.
    this.#cookieName = `alcove-${derived('name').slice(0, 8)}`;
    this.#cookieValue = derived('value');
  }

  readonly check: MiddlewareHandler = async (context, next) => {
    const authorization = context.req.header('Authorization');
    const [, bearer] = /^Bearer +(\S+)$/i.exec(authorization ?? '') ?? [];
    if (bearer === undefined) this.#checkCookie(context);
    else if (!isSameSecret(bearer, this.#token)) throw needsToken();
    await next();
  };

  giveCookie(context: Context): void {
    const secure = context.req.header('Origin')?.startsWith('https:');
    const options = { httpOnly: true, sameSite: 'Strict', path: '/', maxAge: COOKIE_SECONDS, secure } as const;
    setCookie(context, this.#cookieName, this.#cookieValue, options);
  }

  #checkCookie(context: Context): void {
    if (!isSameSecret(getCookie(context, this.#cookieName) ?? '', this.#cookieValue)) throw needsToken();
    // SameSite does not tell ports apart: a page on another port of this machine makes the browser send the cookie too.
    const { req } = context;
    const site = req.header('Sec-Fetch-Site') ?? 'none';
    if (site !== 'same-origin' && site !== 'none') throw otherSite();
    const isRead = req.method === 'GET' || req.method === 'HEAD';
    if (!isRead && req.header('Origin') === undefined) throw otherSite();
  }
}

function isSameSecret(given: string, secret: string): boolean {
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', secret, 'buffer'));
}

function needsToken(): HttpError {
  const remedy = 'Send `Authorization: Bearer TOKEN`. The token ends the address that `alcove serve` prints.';
  return new HttpError(401, 'refused', "this needs the server's token", remedy);
}
