// Tells a person with a gamepad from a program that walks the tree, though both do nothing but list folders.
//
// Each listing of `~ Manage Data` shows a folder with a new number. So all listings below that folder come from one
// visitor, even when several are active. A person enters a mark and goes back, which lists the parent, the mark, and the
// parent again. A program goes on into the mark's subfolder, which cancels the change, and then to the next mark.

const NUMBERS = 999;
/** After this many cancellations and sideways moves, a visitor counts as a program, and is shown nothing more. */
const MAX_ODD_MOVES = 8;

interface Visit {
  /** The folder listed last. */
  at?: string;
  /** Whether that was reached straight from its parent. */
  entered: boolean;
  oddMoves: number;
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
    const visit = this.#visits.get(number) ?? { entered: false, oddMoves: 0 };
    this.#visits.set(number, visit);
    const { at, entered } = visit;
    // For CD cores, the menu lists a folder twice as it enters.
    if (at !== path) {
      const sideways = at !== undefined && !path.startsWith(`${at}/`) && !at.startsWith(`${path}/`);
      if (sideways || cancels) visit.oddMoves++;
      visit.entered = parentOf(path) === at;
      visit.at = path;
    }
    if (visit.oddMoves >= MAX_ODD_MOVES) return { is: 'walk' };
    return at !== undefined && entered && parentOf(at) === path ? { is: 'return', from: at } : { is: 'other' };
  }

  /** The visitor has shown that it is a person. */
  trust(number: number): void {
    const visit = this.#visits.get(number);
    if (visit) visit.oddMoves = 0;
  }
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/'));
}
