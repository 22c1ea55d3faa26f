import type { Progress } from '../../base/progress.ts';
import type { ReadListener } from '../../indexers/compare/folder-side.ts';
import type { OperationContext } from '../operation.ts';

/** Emits the progress of reading this machine's files, and a warning for each that can't be read. It throws once aborted. */
export class ReadProgress implements ReadListener {
  /** How many files and folders could not be read. */
  unreadable = 0;
  readonly #context: OperationContext;
  readonly #label: string;
  readonly #totalBytes: number | undefined;
  #entries = 0;
  #bytes = 0;

  constructor(context: OperationContext, label: string, totalBytes?: number) {
    this.#context = context;
    this.#label = label;
    this.#totalBytes = totalBytes;
  }

  onEntries(count: number): void {
    this.#context.signal.throwIfAborted();
    this.#entries += count;
    // Once hashing has begun it takes most of the time, so its progress is the one to show.
    if (this.#bytes === 0) this.#show({ activity: 'scanning', done: this.#entries, unit: 'entries' });
  }

  onBytes(count: number): void {
    this.#context.signal.throwIfAborted();
    this.#bytes += count;
    this.#show({ activity: 'hashing', done: this.#bytes, total: this.#totalBytes, unit: 'bytes' });
  }

  onUnreadable(path: string, cause: string): void {
    // An abort in the middle of a file arrives here too, and is no fault of the file.
    this.#context.signal.throwIfAborted();
    this.unreadable++;
    this.#context.emit({ type: 'warning', text: `${path}: ${cause}` });
  }

  end(): void {
    this.#show(undefined);
  }

  #show(progress: Progress | undefined): void {
    this.#context.emit({ type: 'progress', label: this.#label, progress });
  }
}
