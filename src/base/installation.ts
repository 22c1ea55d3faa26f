// Where Alcove's own programs are, and how they are started.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseDuration } from './quantities.ts';

// This file lies two folders below the package's root, and so does every bundle.
export const packageRoot = join(import.meta.dirname, '..', '..');

/** A built program: `bin/alcove`, `jobs/scan-database`, `mounts/playlist`. */
export function programPath(name: string): string {
  return join(packageRoot, 'dist', `${name}.cjs`);
}

/** The release, then a hash of the build: `0.1.0+5f3a9c1e`. Read afresh, since an upgrade can happen under a running `watch`. */
export function installedVersion(): string {
  return readFileSync(join(packageRoot, 'dist', 'version'), 'utf8').trim();
}

/** The Node that runs workers and jobs. Under emulation, ALCOVE_NODE names a wrapper that starts the emulator. */
export function nodeExecutable(): string {
  return process.env.ALCOVE_NODE || process.execPath;
}

/** The environment for a worker or a job. They make no TLS calls, and extra certificates would double their start-up time. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
}

/** How long a job may be silent, or a worker may take to open its view, before it is killed. */
export function stallTimeout(): number {
  return parseDuration(process.env.ALCOVE_STALL_TIMEOUT ?? '') ?? 60_000;
}

/** Whether a package can be found, without loading it. sharp is optional, and the MiSTer's bundle leaves out several. */
export function hasPackage(name: string): boolean {
  for (let folder = packageRoot; ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules', name, 'package.json'))) return true;
    if (folder === '/') return false;
  }
}
