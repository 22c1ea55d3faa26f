// The secret that a web server asks of every caller. It is stored, so that a bookmark still works after a restart.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { digest } from '../base/digest.ts';
import { unlessDamaged } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';

const FORMAT = 1;

/** Each server has a token of its own, so that the guests of a read-only one can't write through another. */
function tokenFile(paths: Paths, server: string): string {
  return join(paths.data, 'tokens', `${digest(server)}.json`);
}

/** Undefined if there is none yet, or the file is damaged. */
export function readToken(paths: Paths, server: string): string | undefined {
  return unlessDamaged(() => readJsonFile<{ token: string }>(tokenFile(paths, server), FORMAT)?.token);
}

/** Makes a new token, in place of any that the server had. */
export function renewToken(paths: Paths, server: string): string {
  const token = randomBytes(24).toString('base64url');
  writeJsonFile(tokenFile(paths, server), FORMAT, { server, token });
  return token;
}
