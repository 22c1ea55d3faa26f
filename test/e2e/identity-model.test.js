// Random moves, swaps, copies, links, edits and bit flips between scans, checked against a model of what each file is.
// MODEL_SEED and MODEL_ROUNDS choose another or a longer run.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { entriesOf } from '../support/catalogs.js';
import { mountTmpfs } from '../support/disks.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const SEED = Number(process.env.MODEL_SEED ?? 14);
const ROUNDS = Number(process.env.MODEL_ROUNDS ?? 3);
const STEPS = 30;
const START_TIME = 1_600_000_000;

/** The files below `root`. All have one size, so that only times and inodes tell them apart. */
class Model {
  /** For each path, its file: `{ sound, now, time }`, which hard links share. `sound` is what it held before any flip. */
  files = new Map();
  /** The contents that the backup holds. */
  backedUp = new Set();
  /** Times that several names have had, and times of files that were flipped. */
  sharedTimes = new Set();
  flippedTimes = new Set();
  #box;
  #root;
  #dice = fc.sample(fc.noBias(fc.nat()), { seed: SEED, numRuns: (ROUNDS + 1) * STEPS * 8 });
  #serial = 10_000;

  constructor(box, root) {
    this.#box = box;
    this.#root = root;
  }

  pick(items) {
    return items[this.#dice.pop() % items.length];
  }

  create(time = this.#newTime()) {
    const text = `text ${this.#serial++}`;
    this.#write(this.#newPath(), { sound: text, now: text, time });
  }

  createLookalike() {
    const { time } = this.files.get(this.#anyPath());
    this.sharedTimes.add(time);
    this.create(time);
  }

  move() {
    this.#rename(this.#anyPath(), this.#newPath());
  }

  moveFolder() {
    const from = dirname(this.#anyPath());
    const to = `${this.pick(['a', 'z'])}${this.#serial++}`;
    fs.renameSync(this.#real(from), this.#real(to));
    const renamed = (path) => (dirname(path) === from ? to + path.slice(from.length) : path);
    this.files = new Map([...this.files].map(([path, file]) => [renamed(path), file]));
  }

  swap() {
    const [one, other, spare] = [this.#anyPath(), this.#anyPath(), this.#newPath()];
    if (one === other) return;
    this.#rename(one, spare);
    this.#rename(other, one);
    this.#rename(spare, other);
  }

  /** A copy is a new file, whose right contents are whatever it was made with. */
  copy() {
    const { now, time } = this.files.get(this.#anyPath());
    const keepsTime = this.pick([true, false]);
    if (keepsTime) this.sharedTimes.add(time);
    this.#write(this.#newPath(), { sound: now, now, time: keepsTime ? time : this.#newTime() });
  }

  link() {
    const [from, to] = [this.#anyPath(), this.#newPath()];
    fs.linkSync(this.#real(from), this.#real(to));
    this.files.set(to, this.files.get(from));
    this.sharedTimes.add(this.files.get(from).time);
  }

  edit() {
    const path = this.#anyPath();
    const file = this.files.get(path);
    const text = `edit ${this.#serial++}`;
    const time = this.#newTime();
    if (this.sharedTimes.has(file.time)) this.sharedTimes.add(time);
    this.#write(path, Object.assign(file, { sound: text, now: text, time }));
  }

  remove() {
    const path = this.#anyPath();
    fs.rmSync(this.#real(path));
    this.files.delete(path);
  }

  flip() {
    const path = this.#anyPath();
    const file = this.files.get(path);
    this.flippedTimes.add(file.time);
    this.#write(path, Object.assign(file, { now: `flip ${this.#serial++}` }));
  }

  backUp() {
    const { now } = this.files.get(this.#anyPath());
    this.#box.write(`backup/${now}`, now);
    this.backedUp.add(now);
  }

  #real(path) {
    return `${this.#root}/${path}`;
  }

  #anyPath() {
    return this.pick([...this.files.keys()]);
  }

  #newPath() {
    const folder = this.pick(['b', 'm', 'y']);
    fs.mkdirSync(this.#real(folder), { recursive: true });
    return `${folder}/${this.#serial++}`;
  }

  #newTime() {
    return START_TIME + this.#serial++;
  }

  #write(path, file) {
    fs.writeFileSync(this.#real(path), file.now);
    fs.utimesSync(this.#real(path), file.time, file.time);
    this.files.set(path, file);
  }

  #rename(from, to) {
    fs.renameSync(this.#real(from), this.#real(to));
    this.files.set(to, this.files.get(from));
    this.files.delete(from);
  }
}

const CHANGES = 'create createLookalike move move moveFolder swap copy link edit remove backUp'.split(' ');

async function assertNoLoneFileCovered(box, model, isInScope) {
  const { files } = await box.json(['coverage', 'disk'], { code: 'any' });
  const uncovered = new Set(files.map(({ path }) => path));
  assert.ok(uncovered.size < model.files.size, 'some file is covered');
  for (const [path, file] of model.files) {
    if (uncovered.has(path) || !isInScope(file)) continue;
    assert.ok(model.backedUp.has(file.sound) || model.backedUp.has(file.now), `${path} is lone, but is called covered`);
  }
}

async function runModel(box, root, hasStableInodes) {
  await mountTmpfs(box, 'backup');
  const model = new Model(box, root);
  for (let count = 0; count < STEPS; count++) model.create();
  for (let count = 0; count < STEPS / 2; count++) model.backUp();
  box.declare('Catalog', 'disk', { source: root, hash: 'md5' });
  box.declare('Catalog', 'backup', { source: '../backup', hash: 'md5' });
  await box.alcove(['apply']);
  // Without inodes, nothing but reading tells apart two names with one size and time.
  const isFollowable = ({ time }) => hasStableInodes || !model.sharedTimes.has(time);
  let flipsChecked = 0;

  for (let round = 0; round < ROUNDS; round++) {
    for (let count = 0; count < 4; count++) model.flip();
    for (let count = 0; count < STEPS; count++) model[model.pick(CHANGES)]();
    await box.alcove(['update', 'disk', 'backup']);
    await assertNoLoneFileCovered(box, model, isFollowable);

    const { files } = await box.json(['verify', 'disk'], { code: 'any' });
    const reported = new Map(files.map(({ path, state }) => [path, state]));
    for (const [path, file] of model.files) {
      if (!isFollowable(file)) continue;
      const isFlipped = file.now !== file.sound;
      if (isFlipped) flipsChecked++;
      if (isFlipped) assert.equal(reported.get(path), 'rotted', `round ${round}: the flip in ${path} was lost`);
      // A file that looks like a rotted one which has gone may be reported too.
      const mayBeSuspect = model.flippedTimes.has(file.time);
      if (!mayBeSuspect) assert.equal(reported.get(path) ?? 'ok', 'ok', `round ${round}: ${path} has a wrong hash`);
    }

    const recorded = new Map((await entriesOf(box, 'disk')).map(({ path, hash }) => [path, hash]));
    for (const [path, { now }] of model.files) {
      assert.ok(recorded.get(path) === md5(now) || reported.has(path), `round ${round}: verify passes ${path}`);
    }
    await assertNoLoneFileCovered(box, model, () => true);
  }
  assert.ok(flipsChecked > 0);
}

const md5 = (text) => createHash('md5').update(text).digest('hex');
const timeout = 60_000 * ROUNDS;

test(
  'with stable inodes, no flip is lost, no hash goes to a wrong file and no lone file is covered',
  (box) => runModel(box, box.mkdir('disk'), true),
  { skip: without.root(), timeout },
);

test(
  'without stable inodes, verify notices every wrong hash and no lone file is covered',
  async (box) => {
    const uncached = 'attr_timeout=0,entry_timeout=0';
    await box.run('bindfs', ['-o', uncached, box.mkdir('below'), box.mkdir('disk')]);
    await runModel(box, box.path('disk'), false);
  },
  { skip: without.root() || without.programs('bindfs'), timeout },
);

test.run();
