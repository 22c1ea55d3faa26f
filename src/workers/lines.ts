import type { Readable } from 'node:stream';

/** Calls back with each whole line. */
export function onLines(stream: Readable, callback: (line: string) => void): void {
  let unread = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = unread + lines[0];
    unread = lines.pop()!;
    for (const line of lines) callback(line);
  });
}
