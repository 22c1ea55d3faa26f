import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { CLOSED_AFTER_WRITE, kernelSetting, NAME_CHANGED, type Watcher, type WatchOptions } from './watcher.ts';

const USUAL_QUEUE_LENGTH = 16_384;

/**
 * The watcher for a machine without the addon. It needs ten times the memory, and tells only two events apart: a name
 * has changed, and a file was written. It can't report opens.
 */
export function plainWatcher({ onEvent, onOverflow }: WatchOptions): Watcher {
  const watches = new Map<number, fs.FSWatcher>();
  let lastKey = 0;

  // Node hides an overflow. But it empties the queue in one turn of the event loop, so a very long turn betrays one.
  const suspiciousCount = (kernelSetting('fs/inotify/max_queued_events') ?? USUAL_QUEUE_LENGTH) / 2;
  let eventsInTurn = 0;
  const endTurn = (): void => {
    if (eventsInTurn >= suspiciousCount) onOverflow();
    eventsInTurn = 0;
  };

  return {
    add(folder) {
      const key = ++lastKey;
      // With the final `/.`, an event about the folder itself has the name `.`, and can't be taken for a file's.
      const watch = fs.watch(fsPath(`${folder}/.`), { encoding: 'buffer' }, (type, bytes) => {
        if (eventsInTurn++ === 0) setImmediate(endTurn);
        const name = bytes ? fromBytes(bytes) : '.';
        onEvent(key, type === 'rename' ? NAME_CHANGED : CLOSED_AFTER_WRITE, name === '.' ? '' : name);
      });
      watches.set(key, watch.on('error', onOverflow));
      return key;
    },
    remove(key) {
      watches.get(key)?.close();
      watches.delete(key);
    },
    close() {
      for (const watch of watches.values()) watch.close();
      watches.clear();
    },
  };
}
