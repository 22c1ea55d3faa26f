import fs from 'node:fs';
import { resolve } from 'node:path';

/** A URL without the user, password or query that may be a credential. */
export function withoutCredentials(url: string): string {
  return url
    .replace(/^(\w[\w+.-]*:\/\/)[^/]*@/, '$1')
    .replace(/^(https?:\/\/)[^\s?#]*:[^\s]*@/, '$1')
    .replace(/^(https?:[^?#]*)[?#].*/, '$1');
}

/** A path is made absolute, whether or not it is there now. As for git, it is what has no colon before its first slash. */
export function absoluteUrl(url: string): string {
  return /^[^/]*:/.test(url) && !fs.existsSync(url) ? url : resolve(url);
}
