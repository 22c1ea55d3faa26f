import { Fates } from '../../src/reconciler/pass/fate.ts';
import { assert, test } from '../support/test.js';

const OCCUPIED = { code: 'refused', message: 'occupied' };
const SCAN = { role: 'build', long: true };
const DATABASE = { kind: 'Database', name: 'db' };

function judged(owner, driver, verdict, { only, needs = [], follows = [] } = {}) {
  const part = { id: owner.name, owner, driver, needs, follows };
  return { part, intent: { goal: 'keep' }, target: { ref: owner, only }, verdict };
}

/** A mount that is up to date, or with `onto`, one that wants the point where that other mount is now. */
function mount(name, { onto, moves = onto !== undefined, ...options } = {}) {
  const steps = moves ? [{ role: 'start', occupant: onto && { partId: onto, problem: OCCUPIED } }] : [];
  return judged({ kind: 'Playlist', name }, { sort: 'mount' }, { state: 'ready', steps }, options);
}

function database({ hasData, steps = [], ...options }) {
  return judged(DATABASE, { sort: 'index', hasData: () => hasData }, { state: 'waiting', steps }, options);
}

function fatesOf(...parts) {
  const fates = new Fates(parts);
  return parts.map((part) => fates.of(part).is);
}

test('a mount may replace itself, and mounts may swap places', () => {
  assert.deepEqual(fatesOf(mount('a', { onto: 'a' })), ['act']);
  assert.deepEqual(fatesOf(mount('a', { onto: 'b' }), mount('b', { onto: 'a' })), ['act', 'act']);
});

test('a chain of moves shares the fate of its last mount', () => {
  const chain = (...last) => fatesOf(mount('a', { onto: 'b' }), mount('b', { onto: 'c' }), ...last).slice(0, 2);
  assert.deepEqual(chain(mount('c', { moves: true })), ['act', 'act']);
  assert.deepEqual(chain(mount('c')), ['failed', 'failed']);
  assert.deepEqual(chain(mount('c', { moves: true, only: 'nothing' })), ['failed', 'failed']);
  assert.deepEqual(chain(), ['failed', 'failed']);
  const scanning = database({ hasData: false, steps: [SCAN] });
  assert.deepEqual(chain(mount('c', { moves: true, needs: [DATABASE] }), scanning), ['deferred', 'deferred']);
});

test('a mount waits for data that is being built, and is blocked by data that is not', () => {
  const fateWith = (data) => fatesOf(mount('a', { moves: true, needs: [DATABASE] }), database(data))[0];
  assert.equal(fateWith({ hasData: true, steps: [SCAN] }), 'act');
  assert.equal(fateWith({ hasData: false, steps: [SCAN] }), 'deferred');
  assert.equal(fateWith({ hasData: false, steps: [SCAN], only: 'nothing' }), 'blocked');
});

test('a view is to be reloaded after a scan, unless it is suspended', () => {
  const scanning = database({ hasData: true, steps: [SCAN] });
  assert.equal(fatesOf(mount('a', { follows: [DATABASE] }), scanning)[0], 'deferred');
  assert.equal(fatesOf(mount('a', { follows: [DATABASE], only: 'nothing' }), scanning)[0], 'skipped');
});

test.run();
