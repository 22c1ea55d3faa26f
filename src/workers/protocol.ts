// What workers and jobs exchange with the processes that start them. Every message is one line of JSON.
import type { Readable } from 'node:stream';
import type { Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { Progress } from '../base/progress.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import type { MountOptions } from '../fs/mount/backend.ts';
import type { ViewReport } from '../fs/views/view.ts';
import type { WorkerName } from './programs.ts';

/** Everything that a worker is told when it starts. */
export interface WorkerOrder<Fixed = unknown, Spec = unknown> {
  /** The part's id, which names the worker's socket. */
  id: string;
  owner: ResourceRef;
  /** What to run: `mounts/playlist`, `links/serial`. */
  program: WorkerName;
  paths: Paths;
  /** Settings that only a restart can change. */
  fixed: Fixed;
  /** Settings that a reload can change. */
  spec: Spec;
}

/**
 * The `fixed` settings of a mount's worker. `path` is the real path of a folder that exists. `source` is what the mount
 * table shows, and holds nothing that needs escaping.
 */
export type MountSettings = MountOptions;

export interface Health extends ViewReport {
  /** Set while the worker runs but can't do its job yet, as when a device is absent. `detail` says why. */
  waiting?: boolean;
  /** Why a reload would change something. */
  stale?: string;
}

export interface WorkerStatus extends Health {
  version: string;
  pid: number;
  owner: ResourceRef;
  program: string;
  fixed: unknown;
  /** `digest` of the spec in force. */
  specHash: string;
}

/**
 * Requests and replies are one line of JSON each, on the worker's Unix socket. A connection that sends nothing stays
 * open until the worker ends, which is how `watch` learns that a worker has died. `stop` is the same in every version.
 */
export type WorkerRequest = { verb: 'status' } | { verb: 'reload'; spec: unknown } | { verb: 'stop' };

/** The reply to `status` and `reload`, and what a worker writes when it has started. */
export type StatusReply = { ok: true; status: WorkerStatus } | { ok: false; problem: Problem };

/** A reply to `stop` has no status. */
export type WorkerReply = StatusReply | { ok: true; status?: undefined };

/** A worker reads its order as JSON from standard input, and writes one reply to this descriptor when it has started. */
export const READY_CHANNEL = 3;

/** Tells a worker to make its socket again. A process that does not expect this signal ignores it. */
export const LISTEN_AGAIN_SIGNAL = 'SIGURG';

/** What runs inside a worker: a mount or a link. */
export interface Service<Spec> {
  health(): Promise<Health> | Health;
  /** If this throws, the old spec stays in force. */
  reload(spec: Spec): Promise<void>;
  /** Releases the mount point or the device. The worker's socket is removed when this resolves. */
  stop(): Promise<void>;
  /** Resolves if the service ends without `stop`, as after an unmount from outside. The socket is removed then too. */
  detached?: Promise<void>;
  /** Resolves when there is nothing left to serve: after `stop` or an unmount from outside, once the last file is closed. */
  finished: Promise<void>;
}

/** A job reads its input as JSON from standard input, and writes these to descriptor 3, a line each. */
export type JobMessage = { progress: Progress } | { result: unknown } | { problem: Problem };

export const JOB_CHANNEL = 3;

/** Calls back with each whole line. */
export function onLines(stream: Readable, callback: (line: string) => void): void {
  let unfinished = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    // Only the new text is split, so that a long line costs no more than its length.
    const lines = text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) callback(line);
  });
}
