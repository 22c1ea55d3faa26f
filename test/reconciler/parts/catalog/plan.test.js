import { planCatalog } from '../../../../src/reconciler/parts/catalog/plan.ts';
import { rulesHashOf } from '../../../../src/reconciler/parts/catalog/spec.ts';
import { assert, test } from '../../../support/test.js';

const HOUR = 3_600_000;
const NOW = 1000 * HOUR;
const SPEC = {
  source: '/m',
  hash: 'none',
  archives: false,
  ignore: [],
  tags: [],
  refresh: 'manual',
  keep: 3,
  description: '',
};
const BINDING = { type: 'ext4', uuid: 'a', path: '/', ownMount: true };
const DISK = { is: 'found', real: '/m', binding: BINDING, connection: 'now', bare: false };
const SCAN = {
  id: 'B',
  ancestors: ['A'],
  at: NOW - HOUR,
  entries: 9,
  rulesHash: rulesHashOf(SPEC),
  binding: BINDING,
  root: '/m',
  warnings: [],
};
const UPDATE = { goal: 'update', named: true, force: false };

function verdict({ spec, scan, head, intent = { goal: 'keep' }, ...seen } = {}) {
  const index = { name: 'x', description: '', tags: [], scans: scan === null ? [] : [{ ...SCAN, ...scan }], ...head };
  const part = { owner: { kind: 'Catalog', name: 'x' }, spec: { ...SPEC, ...spec } };
  return planCatalog(part, { now: NOW, index, disk: DISK, ...seen }, intent);
}

/** The steps, or without any, the state. */
function plan(situation) {
  const { steps, state } = verdict(situation);
  return steps.map(({ sign, action, reason }) => `${sign} ${action}: ${reason}`).join('; ') || state;
}

test('a duration counts from the last look at the disk, and a clock that jumps costs one scan', () => {
  const spec = { refresh: '3h' };
  assert.equal(verdict({ spec }).dueIn, 2 * HOUR);
  assert.equal(plan({ spec, now: NOW + 2 * HOUR }), '~ scan: last scanned 3h ago');
  assert.equal(plan({ spec, now: NOW + 2 * HOUR, head: { checked: { ...SCAN, at: NOW } } }), 'ready');
  assert.equal(plan({ spec, now: 0 }), '~ scan: the clock was set back');
  assert.equal(plan({ spec, now: 5, head: { checked: { ...SCAN, at: 0 } } }), 'ready');
  assert.equal(plan({ now: 0 }), 'ready');
  assert.equal(plan({ spec, now: 9 * NOW, disk: { is: 'absent' } }), 'offline');
});

test('a refused scan waits until the next is due anyway', () => {
  const head = { checked: { ...SCAN, refused: { dropped: 5, of: 9 } } };
  assert.equal(plan({ head, spec: { refresh: 'onConnect' }, scannedDuring: 'now' }), 'waiting');
  assert.equal(plan({ head, spec: { refresh: 'onConnect' }, scannedDuring: 'then' }), '~ scan: its disk was connected');
  assert.equal(plan({ head, spec: { ignore: ['x'] } }), '~ scan: its settings changed');
});

test('only a named, forced update takes another disk, and none takes an empty mount point', () => {
  const disk = { ...DISK, binding: { ...BINDING, uuid: 'b' } };
  assert.equal(plan({ disk, intent: { goal: 'keep', force: true }, spec: { hash: 'md5' } }), 'offline');
  assert.equal(plan({ disk, intent: { ...UPDATE, named: false, force: true } }), 'offline');
  assert.equal(plan({ disk, intent: UPDATE }), 'failed');
  assert.equal(plan({ disk, intent: { ...UPDATE, force: true } }), '~ scan: asked for');
  assert.equal(plan({ disk: { ...disk, bare: true }, intent: { ...UPDATE, force: true } }), 'failed');
});

test('the same disk at a new place needs no scan; another folder of it does, unless a bind mount is missing', () => {
  const binding = { ...BINDING, path: '/other' };
  assert.equal(plan({ disk: { ...DISK, real: '/new' } }), 'ready');
  assert.equal(plan({ disk: { ...DISK, real: '/m/other', binding } }), '~ scan: its settings changed');
  assert.equal(plan({ disk: { ...DISK, binding } }), 'offline');
});

test('imported catalogs, and new ones that share a source, wait for an update that names them', () => {
  for (const situation of [{ scan: { binding: undefined } }, { scan: null, spec: { sharesSource: true } }]) {
    assert.equal(plan(situation), 'waiting');
    assert.equal(plan({ ...situation, intent: { ...UPDATE, named: false } }), 'waiting');
    assert.match(plan({ ...situation, intent: UPDATE }), /scan/);
  }
});

test('an export is read only if it descends from the local scan, and written only if it is as Alcove left it', () => {
  const file = (id, ancestors = []) => ({ is: 'whole', path: '/e', scan: { id, ancestors } });
  const marked = (scan) => ({ exported: { path: '/e', scan } });
  assert.equal(plan({ file: file('B'), head: marked('B') }), 'ready');
  assert.equal(plan({ file: file('B'), head: marked('A') }), '~ record: /e holds this scan');
  assert.equal(plan({ file: file('A'), head: marked('A') }), '~ export: a later scan');
  assert.equal(plan({ file: file('A'), head: marked('B') }), 'waiting');
  assert.equal(plan({ file: file('C', ['A']), head: marked('A') }), 'waiting');
  assert.equal(plan({ file: file('D', ['C', 'B']), head: marked('B') }), '~ import: /e holds a later scan');
  assert.equal(plan({ file: { is: 'absent', path: '/e' }, scan: null }), '+ scan: new; + export: to /e');
  assert.equal(plan({ file: file('A'), scan: null }), '+ import: from /e');
  assert.equal(plan({ file: { is: 'broken', path: '/e', problem: { message: 'cut' } }, scan: null }), 'waiting');
  assert.equal(plan({ file: { ...file('A'), readOnly: true }, head: marked('A') }), 'ready');
});

test('no plan removes a catalog that has a scan', () => {
  assert.equal(plan({ intent: { goal: 'remove' } }), 'orphaned');
  assert.match(plan({ intent: { goal: 'remove' }, index: undefined, headless: 'x' }), /^~ recover/);
  assert.match(plan({ intent: { goal: 'remove' }, scan: null }), /^- forget/);
});

test.run();
