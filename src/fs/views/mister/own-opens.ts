import type { FileEvent } from '../../../mister/file-events.ts';

/** An open that is not reported within this time was made before the watch began. */
const REPORTED_WITHIN_MS = 2000;

/** The cue sheets and zips that the view reads for itself. inotify does not say who opened a file. */
export class OwnOpens {
  /** By path, oldest first. */
  readonly #expected = new Map<string, number>();

  expect(path: string): void {
    this.#forgetOld();
    this.#expected.delete(path);
    this.#expected.set(path, performance.now());
  }

  explains(event: FileEvent, path: string): boolean {
    this.#forgetOld();
    return event === 'closed' ? this.#expected.delete(path) : event === 'opened' && this.#expected.has(path);
  }

  #forgetOld(): void {
    for (const [path, at] of this.#expected) {
      if (performance.now() - at < REPORTED_WITHIN_MS) break;
      this.#expected.delete(path);
    }
  }
}
