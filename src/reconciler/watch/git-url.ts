import fs from 'node:fs';
import { resolve } from 'node:path';
import { unescape } from 'node:querystring';

/** A URL without the user, password or query that may be a credential. */
export function withoutCredentials(url: string): string {
  const userInfo = /^(\w[\w+.-]*:\/\/)[^/]*@/;
  const passwordWithSlash = /^(https?:\/\/)[^\s?#]*:[^\s]*@/;
  const query = /^(https?:[^?#]*)[?#].*/;
  return url.replace(userInfo, '$1').replace(passwordWithSlash, '$1').replace(query, '$1');
}

/** Whether a URL has a password, or over HTTP a user or a query, either of which may be a token. */
export function hasCredentials(url: string): boolean {
  return /^https?:\/\/([^/]*@|[^/]*:.*@|.*\?)/.test(url) || /^[\w+.-]+:\/\/[^/]*:[^/]*@/.test(url);
}

/** Hides the credentials of `url` wherever they appear in a message of git's. */
export function redact(text: string, url: string): string {
  const userInfo = /^https?:\/\/(.*)@/.exec(url)?.[1] ?? /^\w[\w+.-]*:\/\/[^/:]*:([^/]*)@/.exec(url)?.[1] ?? '';
  const query = /^https?:[^?]*\?(.*)/.exec(url)?.[1] ?? '';
  const secrets = [query, ...userInfo.split(':')]
    .flatMap((secret) => [secret, unescape(secret)])
    .filter((secret) => secret.length > 2);
  const plain = text.replaceAll(url, withoutCredentials(url)).replace(/:\/\/[^/\s]*@/g, '://');
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), plain);
}

/** Makes a local path absolute, even if nothing is there now. As in git, a URL has a colon before its first slash. */
export function absoluteUrl(url: string, cwd: string): string {
  const path = resolve(cwd, url);
  return /^[^/]*:/.test(url) && !fs.existsSync(path) ? url : path;
}

/** A submodule's URL may start with `./` or `../`. It then counts from the URL of the repository that contains it. */
export function submoduleUrl(url: string, parentUrl: string): string {
  const [, steps, rest = ''] = /^((?:\.\.?\/)+)(.*)/s.exec(url) ?? [];
  if (steps === undefined) return url;
  // A path must never climb into the host's name, since the parent's credentials would go to another host.
  const [, host = '', path = ''] = /^([^/]*:\/\/[^/]*\/?|[^/]*:\/?|\/)(.*)/s.exec(parentUrl) ?? [];
  const names = path.split('/').filter(Boolean);
  for (const step of steps.split('/')) {
    if (step === '..') names.pop();
  }
  return (/[/:]$/.test(host) ? host : `${host}/`) + [...names, rest].join('/');
}
