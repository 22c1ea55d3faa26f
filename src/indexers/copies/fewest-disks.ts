// Which disks to ask for, so that every file is on one of them. It is pure.
import { type Amount, noFiles } from './policy.ts';

/** Trying every choice of disks doubles in cost with each one. Past this many tries, the greedy choice stands. */
const MAX_TRIES = 200_000;

/** Files that can be had from any one of these disks. */
export interface Need<Disk> extends Amount {
  from: Disk[];
}

/** The fewest disks that meet all needs, each with what is read from it. The one that gives the most is first. */
export function fewestDisks<Disk>(needs: Need<Disk>[]): { disk: Disk; amount: Amount }[] {
  const met = needs.filter(({ from }) => from.length > 0);
  const greedy = inGreedyOrder(met);
  const budget = { tries: MAX_TRIES };
  let best = greedy.map(({ disk }) => disk);
  for (;;) {
    const fewer = best.length > 1 ? coverWith(met, best.length - 1, budget) : undefined;
    if (!fewer) break;
    best = fewer;
  }
  return inGreedyOrder(met.map((need) => ({ ...need, from: need.from.filter((disk) => best.includes(disk)) })));
}

function inGreedyOrder<Disk>(needs: Need<Disk>[]): { disk: Disk; amount: Amount }[] {
  const chosen: { disk: Disk; amount: Amount }[] = [];
  for (let left = needs; left.length > 0;) {
    const offers = new Map<Disk, Amount>();
    for (const { from, files, size } of left) {
      for (const disk of from) {
        const offer = offers.get(disk) ?? noFiles();
        offers.set(disk, { files: offer.files + files, size: offer.size + size });
      }
    }
    const [disk, amount] = [...offers].reduce((a, b) =>
      (b[1].size - a[1].size || b[1].files - a[1].files) > 0 ? b : a,
    );
    chosen.push({ disk, amount });
    left = left.filter(({ from }) => !from.includes(disk));
  }
  return chosen;
}

/** At most `count` disks that meet all needs, if there are such. One of the disks of the narrowest need must be among them. */
function coverWith<Disk>(needs: Need<Disk>[], count: number, budget: { tries: number }): Disk[] | undefined {
  if (needs.length === 0) return [];
  budget.tries -= needs.length;
  if (count === 0 || budget.tries < 0) return undefined;
  const narrowest = needs.reduce((a, b) => (b.from.length < a.from.length ? b : a));
  for (const disk of narrowest.from) {
    const left = needs.filter(({ from }) => !from.includes(disk));
    const others = coverWith(left, count - 1, budget);
    if (others) return [disk, ...others];
  }
  return undefined;
}
