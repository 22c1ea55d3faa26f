const PAGE = 1 << 16;

/** A list of numbers, one for each of millions of files. It grows by pages, so it is never copied. */
export class Column {
  length = 0;
  readonly #pages: (Int32Array | Float64Array)[] = [];
  readonly #Page: Int32ArrayConstructor | Float64ArrayConstructor;

  constructor(Page: Int32ArrayConstructor | Float64ArrayConstructor) {
    this.#Page = Page;
  }

  push(value: number): void {
    if (this.length === this.#pages.length * PAGE) this.#pages.push(new this.#Page(PAGE));
    this.set(this.length++, value);
  }

  get(at: number): number {
    return this.#pages[at >>> 16]![at % PAGE]!;
  }

  set(at: number, value: number): void {
    this.#pages[at >>> 16]![at % PAGE] = value;
  }
}
