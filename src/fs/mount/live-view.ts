import { causeOf } from '../../base/error.ts';
import type { View } from '../views/view.ts';

/** A view and the calls that are under way in it. */
export class LiveView {
  readonly view: View;
  #calls = 0;
  #onIdle?: () => void;

  constructor(view: View) {
    this.view = view;
  }

  enter(): void {
    this.#calls++;
  }

  leave(): void {
    this.#calls--;
    if (this.#calls === 0) this.#onIdle?.();
  }

  /** Closes the view once its calls have ended. */
  async retire(log: (line: string) => void): Promise<void> {
    if (this.#calls > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    try {
      await this.view.close?.();
    } catch (error) {
      log(`could not close the view: ${causeOf(error)}`);
    }
  }
}
