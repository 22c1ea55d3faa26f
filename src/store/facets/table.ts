/** A table as it is stored: each name once, and for each key the positions of its names. */
export interface PackedTable {
  names: string[];
  keys: [key: string, positions: number[]][];
}

/** Sets of names under keys. A library has many more records than names, so a record costs one small integer. */
export class NameTable {
  readonly names: string[];
  readonly keys: Map<string, number[]>;
  /** Whether `add` or `remove` has had an effect. */
  changed = false;
  #positions: Map<string, number> | undefined;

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
    for (const positions of this.keys.values()) size += positions.length;
    return size;
  }

  add(key: string, name: string): void {
    this.#positions ??= new Map(this.names.map((known, place) => [known, place]));
    let place = this.#positions.get(name);
    if (place === undefined) this.#positions.set(name, (place = this.names.push(name) - 1));
    const positions = this.keys.get(key) ?? [];
    const at = firstFrom(positions, place);
    if (positions[at] === place) return;
    positions.splice(at, 0, place);
    this.keys.set(key, positions);
    this.changed = true;
  }

  remove(key: string, unwanted: (name: string) => boolean): void {
    const positions = this.keys.get(key) ?? [];
    const kept = positions.filter((place) => !unwanted(this.names[place]!));
    if (kept.length === positions.length) return;
    if (kept.length > 0) this.keys.set(key, kept);
    else this.keys.delete(key);
    this.changed = true;
  }

  /** Without the names that no key has any more. */
  pack(): PackedTable {
    const moved = new Int32Array(this.names.length);
    for (const positions of this.keys.values()) for (const place of positions) moved[place] = 1;
    const names = this.names.filter((_name, place) => moved[place]);
    if (names.length === this.names.length) return { names, keys: [...this.keys] };
    for (let place = 0, next = 0; place < moved.length; place++) if (moved[place]) moved[place] = next++;
    return { names, keys: [...this.keys].map(([key, positions]) => [key, positions.map((place) => moved[place]!)]) };
  }
}

/** Where `place` belongs in an ascending list. */
function firstFrom(positions: number[], place: number): number {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (positions[middle]! < place) low = middle + 1;
    else high = middle;
  }
  return low;
}
