// What a web server must know of the store. Front ends stay out of the store, so they ask here.
import fs from 'node:fs';
import { networkInterfaces } from 'node:os';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { AlcoveError } from '../../base/error.ts';
import type { ListenAddress } from '../../base/listen-address.ts';
import type { Paths } from '../../base/paths.ts';
import { isRunning } from '../../base/processes.ts';
import { labelOf, selectOne } from '../../base/resource-ref.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import { readToken, renewToken } from '../../store/server-token.ts';

const KINDS_WITH_GAMES = ['MisterMenu', 'MisterCore', 'FacetView'];

interface AddressNote extends ListenAddress {
  pid: number;
}

/** `server` is a Server's label, or what stands for a server in the foreground. */
export function tokenOf(paths: Paths, server: string, renew = false): string {
  return (renew ? undefined : readToken(paths, server)) ?? renewToken(paths, server);
}

/**
 * `http://HOST:PORT`. A server that listens on every address is named by the first that a phone could reach now: a board
 * starts its server before it has joined the network.
 */
export function originOf({ host, port }: ListenAddress): string {
  const isEveryAddress = host === '0.0.0.0' || host === '::';
  const addresses = isEveryAddress ? Object.values(networkInterfaces()).flat() : [];
  const outward = addresses.find((each) => each?.family === 'IPv4' && !each.internal)?.address ?? '127.0.0.1';
  const shown = isEveryAddress ? outward : host;
  return `http://${shown.includes(':') ? `[${shown}]` : shown}:${port}`;
}

export function addressToOpen(address: ListenAddress, token: string): string {
  return `${originOf(address)}/#token=${token}`;
}

/** Only the worker knows which port it got, so it leaves a note for `declaredAddress`. */
export function noteAddress(paths: Paths, server: string, address: ListenAddress): void {
  writeNote(paths, `address-${digest(server)}`, { ...address, pid: process.pid } satisfies AddressNote);
}

/** The address, with its token, of a declared Server that is running. With no name, there must be just one that listens. */
export function declaredAddress(paths: Paths, name?: string): string {
  const servers = readInventory(paths).resources.filter(
    ({ kind, spec }) => kind === 'Server' && (spec as { listen?: string }).listen !== undefined,
  );
  if (servers.length === 0) {
    const remedy = '`alcove add server web 127.0.0.1:7878` declares one, and `alcove serve` needs none.';
    throw new AlcoveError('not-found', 'no Server with `listen` has been applied', { remedy });
  }
  const server = labelOf(selectOne(servers, name ?? '*', 'Server with `listen`'));
  const note = readNote<AddressNote>(paths, `address-${digest(server)}`);
  const token = readToken(paths, server);
  if (note && token && isRunning(note.pid)) return addressToOpen(note, token);
  const remedy =
    note && isRunning(note.pid) ? '`alcove down` and `alcove apply` restart it.' : '`alcove apply` starts it.';
  throw new AlcoveError('not-found', `${server} is not running, or has lost its token`, { remedy });
}

/** The manifests that a declared Server's page plans and applies: those that declare it. Undefined for a repository. */
export function manifestsOfServer(paths: Paths, server: string): string | undefined {
  const source = readInventory(paths).resources.find((record) => labelOf(record) === server)?.source;
  return source?.startsWith('/') ? source : undefined;
}

/** The same for `alcove serve`: what `apply` would read here, or else the one folder that has been applied. */
export function manifestsOfCommand(paths: Paths, file: string | undefined, cwd: string): string | undefined {
  const path = manifestPath(paths, file, cwd);
  const sources = Object.keys(readInventory(paths).sources);
  if (file !== undefined || sources.includes(path)) return path;
  // The operations themselves know what to do on a machine that `watch --git` runs.
  if (sources.some((source) => source.startsWith('git '))) return undefined;
  const [only, second] = sources.filter((source) => source.startsWith('/'));
  return only !== undefined && second === undefined && !fs.existsSync(fsPath(path)) ? only : path;
}

/** Which of the page's screens have something to show. */
export interface ServerContents {
  hasGames: boolean;
  hasIndexes: boolean;
}

export function serverContents(paths: Paths): ServerContents {
  const kinds = readInventory(paths).resources.map(({ kind }) => kind);
  return {
    hasGames: kinds.some((kind) => KINDS_WITH_GAMES.includes(kind)),
    hasIndexes: listIndexes(paths, () => undefined).length > 0,
  };
}
