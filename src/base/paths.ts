import { homedir, hostname } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

/** Where this user's Alcove keeps things. Plain data, handed to everything that needs it, workers included. */
export interface Paths {
  /** The user's home folder, for `~`. */
  home: string;
  /** The store: inventory, snapshots and facets. */
  data: string;
  /** `$XDG_CONFIG_HOME`. */
  configHome: string;
  /** `$XDG_DATA_HOME`. */
  dataHome: string;
  /** Holds one runtime folder for each data folder: see `runtimeFolder`. */
  runtimeBase: string;
  /** Put before every MiSTer path; empty on a real board. */
  misterRoot: string;
  /** The name that `metadata.hosts` is compared with. */
  host: string;
}

export const ROOT_RUNTIME_BASE = '/run/alcove';

export function pathsFrom(env: NodeJS.ProcessEnv = process.env): Paths {
  const home = env.HOME || homedir();
  const xdg = (value: string | undefined, usual: string): string =>
    value && isAbsolute(value) ? value : join(home, usual);
  const dataHome = xdg(env.XDG_DATA_HOME, '.local/share');
  const uid = process.getuid?.();
  return {
    home,
    data: env.ALCOVE_HOME ? resolvePath(env.ALCOVE_HOME, '.', home) : join(dataHome, 'alcove'),
    configHome: xdg(env.XDG_CONFIG_HOME, '.config'),
    dataHome,
    // Not XDG_RUNTIME_DIR or TMPDIR: cron, SSH and the desktop each set those differently, and logout removes the first.
    runtimeBase: resolve(env.ALCOVE_RUNTIME || (uid === 0 ? ROOT_RUNTIME_BASE : `/tmp/alcove-${uid}`)),
    misterRoot: env.ALCOVE_MISTER_ROOT ? resolve(env.ALCOVE_MISTER_ROOT) : '',
    host: env.ALCOVE_HOST || hostname(),
  };
}

/** Expands `~`, and makes a path absolute from `folder`. */
export function resolvePath(path: string, folder: string, home: string): string {
  return resolve(folder, path === '~' || path.startsWith('~/') ? home + path.slice(1) : path);
}

/** The reverse of `~` expansion, for messages and for manifests that should work on another machine. */
export function shortenPath(path: string, home: string): string {
  return home !== '/' && (path === home || path.startsWith(`${home}/`)) ? `~${path.slice(home.length)}` : path;
}

export function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    // The folder has been deleted. A relative path then leads nowhere, and everything else still works.
    return `/proc/${process.pid}/cwd`;
  }
}
