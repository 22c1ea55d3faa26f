import { BackOff } from '../../src/reconciler/watch/back-off.ts';
import { assert, test } from '../support/test.js';

const [a, b] = ['a', 'b'].map((id) => ({ id, spec: { id } }));
const failure = { code: 'refused', message: 'no' };

function clocked() {
  const clock = { now: 0, pause: 0 };
  return [
    clock,
    new BackOff(
      () => clock.now,
      (pause) => (clock.pause = pause),
    ),
  ];
}

test('the pause doubles up to a cap, for the part that failed alone', () => {
  const [clock, backOff] = clocked();
  const pauses = Array.from({ length: 10 }, () => {
    backOff.ended(a, { sign: '+' }, failure);
    assert.deepEqual([backOff.allows(a), backOff.allows(b)], [false, true]);
    clock.now += clock.pause;
    assert.equal(backOff.allows(a), true);
    return clock.pause / 1000;
  });
  assert.deepEqual(pauses, [0.5, 1, 2, 4, 8, 16, 32, 60, 60, 60]);
});

test('a new spec, or a change to what the part reads, is tried at once', () => {
  const [, backOff] = clocked();
  backOff.ended(a, { sign: '+' }, failure);
  assert.equal(backOff.allows({ ...a, spec: 'other' }), true);
  backOff.resetBackOff([b]);
  assert.equal(backOff.allows(a), false);
  backOff.resetBackOff([a]);
  assert.equal(backOff.allows(a), true);
});

test('a part that breaks as soon as it is mended is slowed down', () => {
  const [, backOff] = clocked();
  const allowed = Array.from({ length: 10 }, () => (backOff.ended(a, { sign: '~' }, undefined), backOff.allows(a)));
  assert.equal(allowed.indexOf(false), 8);
});

test('a disk that is connected anew does not wait for the failures of its last visit', () => {
  const [, backOff] = clocked();
  backOff.ended(a, { sign: '+', long: true, occasion: 'first' }, failure);
  assert.deepEqual(
    [backOff.allows(a, { occasion: 'first' }), backOff.allows(a, { occasion: 'second' })],
    [false, true],
  );
});

test.run();
