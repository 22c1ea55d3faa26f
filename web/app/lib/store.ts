import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component. Those that `use` it are drawn again when it is set. */
export class Store<Value> {
  #value: Value;
  readonly #listeners = new Set<() => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get(): Value {
    return this.#value;
  }

  set(value: Value): void {
    if (value === this.#value) return;
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }

  use(): Value {
    const [, setDrawn] = useState(this.#value);
    useLayoutEffect(() => {
      const listener = (): void => setDrawn(this.#value);
      this.#listeners.add(listener);
      listener();
      return () => this.#listeners.delete(listener);
    }, []);
    return this.#value;
  }
}
