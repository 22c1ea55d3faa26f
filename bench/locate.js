// The two sides of the rows that measure databases.
import fs from 'node:fs';
import { readIndex } from '../src/store/indexes.ts';

export const PLOCATE = { plocate: 'plocate', 'updatedb.plocate': 'plocate' };

/** Declares the database `bench` over a folder, and gives the commands that build and ask it and plocate's. */
export function locateSides(bench, folder) {
  const database = bench.path('plocate.db');
  const unpruned = ['--prunepaths=', '--prunefs=', '--prunenames=', '--prune-bind-mounts=no'];
  bench.declare('Database', 'bench', { dirs: [folder] });
  const sides = {
    apply: bench.command('apply'),
    updatedb: ['updatedb.plocate', '-l', 'no', ...unpruned, '-U', folder, '-o', database],
    find: (...args) => bench.command('find', ...args),
    plocate: (...args) => ['plocate', '-d', database, ...args],
    forget: (side) => fs.rmSync(side === 'ours' ? bench.paths.data : database, { recursive: true, force: true }),
    sizes: () => ({
      unit: 'bytes',
      ours: readIndex(bench.paths, { kind: 'Database', name: 'bench' }).scans[0].fileSize,
      theirs: fs.statSync(database).size,
    }),
    async build() {
      await bench.time(sides.apply);
      await bench.time(sides.updatedb);
    },
  };
  return sides;
}
