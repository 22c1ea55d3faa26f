import type { FileEvent } from '../../../mister/file-events.ts';

/** An open that is not reported within this time was made before the watch began. */
const REPORTED_WITHIN_MS = 2000;

/** The cue sheets and zips that the view reads for itself. inotify does not say who opened a file. */
export class OwnOpens {
  /** By path, oldest first. */
  readonly #expected = new Map<string, { at: number; count: number }>();

  expect(path: string): void {
    this.#forgetOld();
    const count = (this.#expected.get(path)?.count ?? 0) + 1;
    this.#expected.delete(path);
    this.#expected.set(path, { at: performance.now(), count });
  }

  explains(event: FileEvent, path: string): boolean {
    this.#forgetOld();
    const expected = this.#expected.get(path);
    if (!expected || event === 'created') return false;
    if (event === 'closed') expected.count--;
    if (expected.count === 0) this.#expected.delete(path);
    return true;
  }

  #forgetOld(): void {
    for (const [path, { at }] of this.#expected) {
      if (performance.now() - at < REPORTED_WITHIN_MS) break;
      this.#expected.delete(path);
    }
  }
}
