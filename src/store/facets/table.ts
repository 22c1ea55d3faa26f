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
    return this.keys.get(key)?.map((position) => this.names[position]!) ?? [];
  }

  /** The number of records. */
  get size(): number {
    let size = 0;
    for (const positions of this.keys.values()) size += positions.length;
    return size;
  }

  add(key: string, name: string): void {
    this.#positions ??= new Map(this.names.map((known, position) => [known, position]));
    let position = this.#positions.get(name);
    if (position === undefined) {
      position = this.names.length;
      this.names.push(name);
      this.#positions.set(name, position);
    }
    const positions = this.keys.get(key) ?? [];
    const at = firstFrom(positions, position);
    if (positions[at] === position) return;
    positions.splice(at, 0, position);
    this.keys.set(key, positions);
    this.changed = true;
  }

  remove(key: string, unwanted: (name: string) => boolean): void {
    const positions = this.keys.get(key) ?? [];
    const kept = positions.filter((position) => !unwanted(this.names[position]!));
    if (kept.length === positions.length) return;
    if (kept.length > 0) this.keys.set(key, kept);
    else this.keys.delete(key);
    this.changed = true;
  }

  /** Without the names that no key has any more. */
  pack(): PackedTable {
    const isUsed = new Uint8Array(this.names.length);
    for (const positions of this.keys.values()) {
      for (const position of positions) isUsed[position] = 1;
    }
    if (!isUsed.includes(0)) return { names: [...this.names], keys: [...this.keys] };
    const names: string[] = [];
    const newPositions = new Int32Array(this.names.length);
    this.names.forEach((name, position) => {
      newPositions[position] = names.length;
      if (isUsed[position]) names.push(name);
    });
    return { names, keys: [...this.keys].map(([key, positions]) => [key, positions.map((old) => newPositions[old]!)]) };
  }
}

/** Where `position` belongs in an ascending list. */
function firstFrom(positions: number[], position: number): number {
  let low = 0;
  let high = positions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (positions[middle]! < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
