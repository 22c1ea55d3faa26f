import type { ReadListener } from '../../indexers/compare/folder-side.ts';
import type { Terminal } from '../terminal.ts';

export interface ShownReading extends ReadListener {
  /** How many files and folders could not be read. */
  unreadable: number;
  end(): void;
}

/** Shows how the reading of a folder gets on, and warns of what can't be read. */
export function showReading(terminal: Terminal, label: string, total?: number): ShownReading {
  let [entries, bytes] = [0, 0];
  return {
    unreadable: 0,
    onEntries(count) {
      if (bytes === 0) terminal.progress(label, { activity: 'scanning', done: (entries += count), unit: 'entries' });
    },
    onBytes: (count) => terminal.progress(label, { activity: 'hashing', done: (bytes += count), total, unit: 'bytes' }),
    onUnreadable(path, cause) {
      this.unreadable++;
      terminal.warn(`${path}: ${cause}`);
    },
    end: () => terminal.progress(label, undefined),
  };
}
