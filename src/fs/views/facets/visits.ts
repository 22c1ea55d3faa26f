// Tells a person with a gamepad from a program that walks the tree, though both do nothing but list folders.
//
// Each listing of `~ Manage Data` hands out a folder with a new number, so whatever is listed below it is listed by one
// visitor, however many are about. A person goes into a mark and back, and so lists its parent, the mark, and its parent
// again. A walk can't do that: it goes on into the mark's own sub-folder, which cancels, and then sideways.

const NUMBERS = 999;
/** Cancels and sideways moves after which a visitor is taken for a walk, and is shown nothing more. */
const STRAYS = 8;

interface Visit {
  /** The folder listed last. */
  at?: string;
  /** Whether that was reached straight from its parent. */
  entered: boolean;
  strays: number;
}

export type Move = { is: 'other' } | { is: 'walk' } | { is: 'return'; from: string };

export class Visits {
  readonly #visits = new Map<number, Visit>();
  #last = 0;

  begin(): number {
    this.#last = (this.#last % NUMBERS) + 1;
    this.#visits.delete(this.#last);
    return this.#last;
  }

  /** Notes that a visit lists `path`. It is a `return` if the visitor went from here into one folder, and no further. */
  list(number: number, path: string, cancels: boolean): Move {
    const visit = this.#visits.get(number) ?? { entered: false, strays: 0 };
    this.#visits.set(number, visit);
    const { at, entered } = visit;
    // For CD cores, the menu lists a folder twice as it enters.
    if (at !== path) {
      const sideways = at !== undefined && !path.startsWith(`${at}/`) && !at.startsWith(`${path}/`);
      if (sideways || cancels) visit.strays++;
      visit.entered = parentOf(path) === at;
      visit.at = path;
    }
    if (visit.strays >= STRAYS) return { is: 'walk' };
    return at !== undefined && entered && parentOf(at) === path ? { is: 'return', from: at } : { is: 'other' };
  }

  /** The visitor has shown that it is a person. */
  trust(number: number): void {
    const visit = this.#visits.get(number);
    if (visit) visit.strays = 0;
  }
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/'));
}
