import { PlayFilter } from '../../src/mister/play-filter.ts';
import { assert, test } from '../support/test.js';

/** The plays among `[ms since the last step, event, game]`, on a clock of the test's own. */
function playsIn(steps, opener) {
  const plays = [];
  const open = new Set();
  let now = 0;
  let timer;
  const pass = (ms) => {
    const end = now + ms;
    if (timer && timer.at <= end) {
      const { at, action } = timer;
      [now, timer] = [at, undefined];
      action();
    }
    now = end;
  };
  const filter = new PlayFilter({
    record: (game) => plays.push(game),
    openerOf: (game) => (open.has(game) ? opener : 'nobody'),
    now: () => now,
    after(ms, action) {
      timer = { at: now + ms, action };
      return () => (timer = undefined);
    },
  });
  for (const [ms, event, game] of steps) {
    pass(ms);
    open[event === 'opened' ? 'add' : 'delete'](game);
    filter[event](game);
  }
  pass(3_600_000);
  return plays;
}

const read = (pause, game, takes = 5) => [
  [pause, 'opened', game],
  [takes, 'closed', game],
];
const library = Array.from({ length: 200 }, (_, at) => `Game ${at}`);

test('games that are picked one after another are all plays', () => {
  assert.deepEqual(playsIn([...read(0, 'A'), ...read(4000, 'B'), ...read(900, 'A')]), ['A', 'B', 'A']);
});

test('the many opens of one game are one play', () => {
  assert.deepEqual(playsIn([...read(0, 'A'), ...read(1, 'A'), ...read(1, 'A'), ...read(9000, 'A')]), ['A']);
});

test('a quick scan is no play, and the game picked after it is', () => {
  assert.deepEqual(playsIn([...library.flatMap((game) => read(1, game)), ...read(2000, 'A')]), ['A']);
});

test('a copy of large files is no play, nor is the small file at its end', () => {
  const steps = [...library.flatMap((game) => read(1, game, 20_000)), ...read(1, 'Small')];
  assert.deepEqual(playsIn(steps, 'other'), []);
});

test('a scan that pauses between files is soon seen through', () => {
  assert.equal(playsIn(library.flatMap((game) => read(3000, game))).length, 6);
});

test('a file that is being copied in is no play', () => {
  assert.deepEqual(playsIn(library.flatMap((game) => [[5000, 'created', game], ...read(0, game)])), []);
});

test('a disc that the MiSTer holds open is a play even during a scan, and so is the next disc', () => {
  const steps = [...read(0, 'Scanned'), ...read(1, 'A', 60_000), [1, 'opened', 'B']];
  assert.deepEqual(playsIn(steps, 'player'), ['A', 'B']);
});

test.run();
