import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';
import { fromBytes, toBytes } from '../base/bytes.ts';
import { causeOf } from '../base/error.ts';

export type FileEvent = 'opened' | 'closed' | 'created';

export interface FileEventOptions {
  folder: string;
  recursive: boolean;
  /** Folders not to enter, relative to `folder`. */
  skip: string[];
  /** `path` is relative to `folder`. */
  onEvent(event: FileEvent, path: string): void;
  onReady(): void;
  /** The watch has ended by itself. */
  onFailure(cause: string): void;
}

const EVENTS: Record<string, FileEvent> = {
  OPEN: 'opened',
  CREATE: 'created',
  'CLOSE_WRITE,CLOSE': 'closed',
  'CLOSE_NOWRITE,CLOSE': 'closed',
};

/**
 * Node's own watches don't report opens, so inotifywait does. It would outlive a killed worker; this shell ends it when
 * descriptor 3 closes, as it does however the worker ends. Paths go in on standard input, so the shell sees none.
 */
const KEEPER = `exec 4<&0
inotifywait "$@" -m -e open -e close -e create --format '%e %w%f' --fromfile - <&4 3<&- &
exec >&- 2>&-
read -r _ <&3
kill $!
wait`;

/** Reports what any program does to the files in a folder. The result ends the watch. */
export function watchFileEvents(options: FileEventOptions): () => Promise<void> {
  const keeper = spawn('/bin/sh', ['-c', KEEPER, 'sh', ...(options.recursive ? ['-r'] : [])], {
    cwd: options.folder,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  const lifeline = keeper.stdio[3] as Writable;
  const skipped = options.skip.filter((path) => !path.includes('\n')).map((path) => `@./${path}\n`);
  keeper.stdin.on('error', () => undefined).end(toBytes(`./\n${skipped.join('')}`));

  let unread = '';
  keeper.stdout.setEncoding('latin1').on('data', (text: string) => {
    const lines = (unread + text).split('\n');
    unread = lines.pop()!;
    for (const line of lines) {
      const [, names = '', path = ''] = /^(\S+) \.\/(.+)$/s.exec(line) ?? [];
      if (Object.hasOwn(EVENTS, names)) options.onEvent(EVENTS[names]!, fromBytes(Buffer.from(path, 'latin1')));
    }
  });

  let complaint = '';
  keeper.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint = (complaint + text).slice(-1000);
    if (complaint.includes('Watches established.')) {
      complaint = '';
      options.onReady();
    }
  });
  keeper.stderr.on('end', () => lifeline.destroy());

  let wanted = true;
  const ended = new Promise<string>((resolve) => {
    keeper.on('error', (error) => resolve(causeOf(error))).on('close', () => resolve(causeIn(complaint)));
  }).then((cause) => {
    if (wanted) options.onFailure(cause);
  });
  return () => {
    wanted = false;
    lifeline.destroy();
    return ended;
  };
}

function causeIn(complaint: string): string {
  if (/not found/.test(complaint)) return 'inotifywait is not installed (it is in the package inotify-tools)';
  return /^(?!Setting up).+/m.exec(complaint)?.[0] ?? 'inotifywait has ended';
}
