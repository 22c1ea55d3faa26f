import { digest } from '../../src/base/digest.ts';
import { labelOf } from '../../src/base/resource-ref.ts';
import { reportLines } from '../../src/cli/reconciling/report-text.ts';
import { makeResource } from '../../src/manifests/validate.ts';
import { admit } from '../../src/reconciler/desired/admit.ts';
import { kindOf } from '../../src/reconciler/desired/expand.ts';
import { plan } from '../../src/reconciler/pass/plan.ts';
import { summarise } from '../../src/reconciler/pass/summarise.ts';
import { targetOf } from '../../src/reconciler/pass/targets.ts';
import { assert, test } from '../support/test.js';

const NOW = 1e12;
const paths = { home: '/home/me', data: '/data' };
const make = (kind, name, spec, metadata) => makeResource(kind, name, spec, { home: paths.home, metadata });
const home = (spec, metadata, name = 'home') => make('Database', name, { dirs: '~', ...spec }, metadata);
const mix = (spec, metadata) => make('Playlist', 'mix', { mount: '/mix', query: { in: 'home' }, ...spec }, metadata);
const partsOf = (resource, resources) => kindOf(resource).expand(resource, { paths, resources }).parts;

/** What is observed of a part that has been applied, or with `isUp` false of one that never was. */
function observationOf({ driver, spec, owner }, isUp) {
  if (driver.sort === 'index') {
    const index = {
      ...owner,
      description: spec.description,
      scans: [{ at: NOW, entries: 3, rulesHash: digest(spec.rules), warnings: [] }],
    };
    return { now: NOW, damaged: false, index: isUp ? index : undefined };
  }
  const fixed = { ...spec.mount, source: 's', readOnly: spec.view.readOnly };
  const worker = {
    version: '1',
    pid: 9,
    program: spec.view.program,
    fixed,
    specHash: digest(spec.view.spec),
    detail: '',
    warnings: [],
  };
  return {
    version: '1',
    source: 's',
    mounts: isUp ? [{ path: fixed.path }] : [],
    worker: isUp ? worker : 'absent',
    point: { real: fixed.path },
  };
}

/** The plan's text when `before` has been applied and `after` is declared. `seen` alters by label what is observed. */
function planned(before, after, { seen = {}, source = '/a', host = 'desk', ...options } = {}) {
  const empty = { resources: [], sources: {}, madeFolders: [] };
  const { inventory } = admit(empty, { source: '/a', resources: before }, 'desk', {});
  const admission = admit(inventory, { source, resources: after }, host, options);
  const records = admission.inventory.resources;
  const observations = records.map((record) => {
    const target = targetOf(record, records);
    const old = before.find((resource) => labelOf(resource) === labelOf(record));
    const parts = partsOf(record, after).map((part, at) => {
      const point = part.spec.mount && { point: { real: part.spec.mount.path } };
      return {
        part,
        intent: target.intent,
        observation: {
          ...observationOf(old ? partsOf(old, before)[at] : part, Boolean(old)),
          ...point,
          ...seen[labelOf(record)],
        },
      };
    });
    return { target, parts };
  });
  const report = summarise(plan(observations, admission.edits));
  const errors = [...admission.errors, ...report.errors];
  const lines = reportLines({ ...report, errors, waiting: [...report.waiting, ...admission.waiting] });
  return [...errors.map((error) => error.message), ...lines.map((line) => line.replace(/ +/g, ' '))];
}

test('new resources are made, and then there is nothing to do', () => {
  const all = [home(), mix(), make('FileType', 'raw', { extensions: 'nef' })];
  assert.deepEqual(planned([], all), [
    '+ Database/home index new',
    '+ FileType/raw record new',
    '+ Playlist/mix mount on /mix',
    '3 changes',
  ]);
  assert.deepEqual(planned(all, all.toReversed()), ['Nothing to do']);
});

test('each change takes the smallest step', () => {
  const step = (...after) => planned([home(), mix()], after).slice(0, -1);
  assert.deepEqual(step(home({}, { description: 'Mine' }), mix()), ['~ Database/home describe description changed']);
  assert.deepEqual(step(home({ refresh: '2d' }), mix()), ['~ Database/home record refresh: 1d -> 2d']);
  assert.deepEqual(step(home({ skip: 'dirs' }), mix()), [
    '~ Database/home index skip: none -> dirs',
    '~ Playlist/mix reload it shows Database/home',
  ]);
  assert.deepEqual(step(home(), mix({ files: '/x' })), ['~ Playlist/mix reload files changed']);
  assert.deepEqual(step(home(), mix({ mount: '/other' })), ['~ Playlist/mix remount path: /mix -> /other']);
  assert.deepEqual(step(home(), mix({ readOnly: true })), ['~ Playlist/mix remount readOnly: false -> true']);
});

test('what has broken is repaired', () => {
  const first = (seen) => planned([home(), mix()], [home(), mix()], { seen })[0];
  assert.equal(first({ 'Playlist/mix': { worker: 'absent' } }), '~ Playlist/mix remount its worker died');
  assert.equal(first({ 'Playlist/mix': { worker: 'silent' } }), '~ Playlist/mix remount its worker does not answer');
  assert.equal(first({ 'Playlist/mix': { version: '2' } }), '~ Playlist/mix remount its worker is of version 1');
  assert.equal(first({ 'Database/home': { damaged: true } }), '~ Database/home index its index is damaged');
  assert.equal(first({ 'Database/home': { now: NOW + 86_400_000 } }), '~ Database/home index older than 1d');
  assert.equal(first({ 'Database/home': { now: 0 } }), '~ Database/home index the clock was set back');
});

test('a suspended resource is left as it is, and what needs it waits', () => {
  assert.deepEqual(planned([mix(), home()], [home(), mix({ mount: '/other' }, { suspend: true })]), [
    '~ Playlist/mix record suspend: false -> true, mount.path: /mix -> /other',
    '1 change',
  ]);
  assert.deepEqual(planned([], [home({}, { suspend: true }), mix()]).slice(-2), [
    '! Playlist/mix wait needs Database/home',
    '2 changes, 1 waiting',
  ]);
});

test('a mount that would hide files is refused', () => {
  const seen = { 'Playlist/mix': { point: { real: '/mix', facts: { type: 'dir', empty: false } } } };
  assert.match(planned([home()], [home(), mix()], { seen })[0], /^can't mount on \/mix: the folder is not empty/);
  assert.equal(
    planned([home()], [home(), mix({ mount: { path: '/mix', nonEmpty: true } })], { seen })[0],
    '+ Playlist/mix mount on /mix',
  );
});

test('only a whole source that declares something prunes, and only its own', () => {
  const before = [home(), mix()];
  assert.deepEqual(planned(before, [home()]), ['- Playlist/mix unmount no longer declared', '1 change']);
  assert.deepEqual(planned(before, [home()], { source: '/a/home.yaml' }), ['Nothing to do']);
  assert.deepEqual(planned(before, [home({}, {}, 'other')], { source: '/b' }), [
    '+ Database/other index new',
    '1 change',
  ]);
  assert.equal(planned(before, []).at(-1), 'Nothing to do, 2 waiting');
  assert.equal(planned(before, [], { force: true }).at(-1), '2 changes');
});

test('watch does not prune after the host name has changed, but apply does', () => {
  assert.match(
    planned([home(), mix()], [home()], { host: 'new', unattended: true })[0],
    /wait not pruned: the host name changed from desk to new/,
  );
  assert.equal(planned([home(), mix()], [home()], { host: 'new' }).at(-1), '1 change');
});

test('a clash of names says who owns the name, and adopting takes it over', () => {
  assert.deepEqual(planned([home()], [home({ skip: 'dirs' })], { source: '/b' }), [
    'this name belongs to /a',
    'no changes, 1 error',
  ]);
  assert.deepEqual(planned([home()], [home()], { source: '/b', adopt: true }), [
    '~ Database/home record adopted from /a',
    '1 change',
  ]);
});

test('the data of a renamed resource is not pruned before it is carried over', () => {
  const former = observationOf(partsOf(home(), [])[0], true).index;
  const after = [home({}, { renamedFrom: 'home' }, 'mine')];
  assert.deepEqual(planned([home()], after, { seen: { 'Database/mine': { former } } }), [
    '~ Database/mine rename was home',
    '1 change',
  ]);
});

test('many that wait for one reason share a line', () => {
  const five = [1, 2, 3, 4, 5].map((n) => home({}, {}, `d${n}`));
  assert.match(
    planned(five, []).join('\n'),
    /^! Database\/d1 and 4 more wait not pruned: .*\nNothing to do, 5 waiting$/,
  );
});

test.run();
