/** A table as it is stored: each name once, and for each key the places of its names. */
export interface PackedTable {
  names: string[];
  keys: [key: string, places: number[]][];
}

/** Sets of names under keys. A library has many more records than names, so a record costs one small integer. */
export class Table {
  readonly names: string[];
  readonly keys: Map<string, number[]>;
  /** Whether `add` or `remove` has had an effect. */
  changed = false;
  #places: Map<string, number> | undefined;

  constructor({ names, keys }: PackedTable = { names: [], keys: [] }) {
    this.names = names;
    this.keys = new Map(keys);
  }

  get(key: string): string[] {
    return this.keys.get(key)?.map((place) => this.names[place]!) ?? [];
  }

  /** The number of records. */
  get size(): number {
    let size = 0;
    for (const places of this.keys.values()) size += places.length;
    return size;
  }

  add(key: string, name: string): void {
    this.#places ??= new Map(this.names.map((known, place) => [known, place]));
    let place = this.#places.get(name);
    if (place === undefined) this.#places.set(name, (place = this.names.push(name) - 1));
    const places = this.keys.get(key) ?? [];
    const at = firstFrom(places, place);
    if (places[at] === place) return;
    places.splice(at, 0, place);
    this.keys.set(key, places);
    this.changed = true;
  }

  remove(key: string, unwanted: (name: string) => boolean): void {
    const places = this.keys.get(key) ?? [];
    const kept = places.filter((place) => !unwanted(this.names[place]!));
    if (kept.length === places.length) return;
    if (kept.length > 0) this.keys.set(key, kept);
    else this.keys.delete(key);
    this.changed = true;
  }

  /** Without the names that no key has any more. */
  pack(): PackedTable {
    const moved = new Int32Array(this.names.length);
    for (const places of this.keys.values()) for (const place of places) moved[place] = 1;
    const names = this.names.filter((_name, place) => moved[place]);
    if (names.length === this.names.length) return { names, keys: [...this.keys] };
    for (let place = 0, next = 0; place < moved.length; place++) if (moved[place]) moved[place] = next++;
    return { names, keys: [...this.keys].map(([key, places]) => [key, places.map((place) => moved[place]!)]) };
  }
}

/** Where `place` belongs in an ascending list. */
function firstFrom(places: number[], place: number): number {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (places[middle]! < place) low = middle + 1;
    else high = middle;
  }
  return low;
}
