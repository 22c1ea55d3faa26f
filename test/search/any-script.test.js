import fs from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { adviceOnNearMiss } from '../../src/search/near-miss.ts';
import { needFor } from '../../src/search/needs.ts';
import { compilePattern, formsOf, inForm } from '../../src/search/pattern.ts';
import { planFor } from '../../src/search/plan.ts';
import { Searcher } from '../../src/search/search.ts';
import { fold, foldLetters, respell, withoutAccents } from '../../src/store/snapshot/fold.ts';
import { SnapshotFile } from '../../src/store/snapshot/snapshot-file.ts';
import { storeIndex } from '../support/indexes.js';
import { assert, test } from '../support/test.js';

const OLD_SNAPSHOT = join(import.meta.dirname, 'fixtures/folding-1.db');
const LOOSE = { ignoreAccents: true };

function searcherOf(box) {
  const searcher = new Searcher(box.paths);
  box.finally(() => searcher.close());
  const find = async (query) => {
    const found = [];
    for await (const { paths } of searcher.search(query)) found.push(...paths);
    return found;
  };
  return { searcher, find };
}

/** Stores the snapshot that Alcove 0.1.0 made as `old`, and the same paths, indexed now, as `new`. */
async function oldAndNew(box) {
  fs.copyFileSync(OLD_SNAPSHOT, await storeIndex(box, 'Database', 'old', ['/x']));
  const { find } = searcherOf(box);
  const paths = await find({});
  const newSnapshot = await storeIndex(box, 'Database', 'new', paths);
  return { find, paths, newSnapshot };
}

test('loose matching gives the same in a new snapshot and in one with the old folding', async (box) => {
  const { find } = await oldAndNew(box);
  for (const [pattern, options, ...expected] of [
    ['strasse', LOOSE, 'Straße'],
    ['stra.e', LOOSE, 'Straße'],
    ['Straß?e', LOOSE, 'Straße'],
    ['stra[ßx]e', LOOSE, 'Straße'],
    ['strasse', {}],
    ['aeroskobing', LOOSE, 'Ærøskøbing'],
    ['erosk', LOOSE, 'Ærøskøbing'],
    ['ærø', {}, 'Ærøskøbing'],
    ['Oeuvre', LOOSE, 'Œuvre'],
    ['Œ', LOOSE, 'Œuvre'],
    ['fish', LOOSE, 'ﬁsh'],
    ['usbメモリ', LOOSE, 'ＵＳＢメモリ'],
    ['ｕｓｂ', {}, 'ＵＳＢメモリ'],
    ['ガンダム', LOOSE, 'ｶﾞﾝﾀﾞﾑ'],
    ['ｶﾞﾝﾀﾞﾑ', {}, 'ｶﾞﾝﾀﾞﾑ'],
    ["don't stop", LOOSE, 'Don’t Stop'],
    ['*encyclopaedia brit*', { ...LOOSE, syntax: 'glob' }, 'Encyclopædia Britannica'],
    ['vol\\.\\d mixed', LOOSE, 'Vol．２　mixＥd'],
    ['thordur|ijssel', LOOSE, 'Þórður', 'ĳsselmeer'],
    ['Help!(1965)', { ...LOOSE, syntax: 'fixed' }, 'Help！（1965）'],
    ['（1965）$', LOOSE, 'Help！（1965）'],
    ['ｚｅｂｒａ', LOOSE, 'plain zebra'],
    ['istanbul', {}, 'İstanbul'],
    ['ist.nbul', {}, 'İstanbul'],
    ['[ıx]sparta', {}, 'Isparta'],
    ['ısparta', {}, 'Isparta'],
    ['ILIK', { ignoreCase: true }, 'ılık'],
    ['PLAİN', { ignoreCase: true }, 'plain zebra'],
    ['Istanbul', {}],
  ]) {
    for (const index of ['old', 'new']) {
      const found = await find({ in: [index], patterns: [pattern], ...options });
      assert.deepEqual(
        found.map((path) => basename(path).slice('500 '.length)),
        expected,
        `${pattern} in ${index}`,
      );
    }
  }
});

test('any piece of a name, in any spelling, finds what a plain scan finds', async (box) => {
  const { find, paths } = await oldAndNew(box);
  const named = paths.filter((path) => path.includes('/500 '));
  const spellings = named.map((path) => basename(path)).flatMap((name) => [name, inForm(name, 'unaccented')]);
  const agrees = async (name, start, length, syntax) => {
    const piece = name.slice(4 + (start % (name.length - 4))).slice(0, length);
    fc.pre(/\p{L}/u.test(piece) && (syntax === 'fixed' || !/[()]/.test(piece)));
    const pattern = compilePattern(syntax === 'regex' ? `${piece}.?` : piece, { ...LOOSE, syntax, basename: true });
    const expected = named.filter((path) =>
      formsOf(basename(path), pattern.form).some((form) => pattern.regex.test(form)),
    );
    assert.ok(expected.length > 0, piece);
    const found = await find({ patterns: [pattern] });
    assert.deepEqual(
      found.filter((path) => named.includes(path)),
      [...expected, ...expected],
    );
  };
  const lengths = fc.integer({ min: 3, max: 20 });
  const inputs = [fc.constantFrom(...spellings), fc.nat(30), lengths, fc.constantFrom('fixed', 'regex')];
  await fc.assert(fc.asyncProperty(...inputs, agrees), { seed: 5, numRuns: 100 });
});

test('a loose search for a rare word reads one block, with either folding', async (box) => {
  const { newSnapshot } = await oldAndNew(box);
  for (const [path, folding] of [
    [OLD_SNAPSHOT, undefined],
    [newSnapshot, 2],
  ]) {
    const file = await SnapshotFile.open(path);
    box.finally(() => file.close());
    assert.deepEqual([file.head.folding, file.head.blocks > 15], [folding, true]);
    for (const word of ['zebra', 'encyclopaedia', 'ガンダム']) {
      const { need } = await planFor([[compilePattern(word, LOOSE)]]);
      assert.equal((await file.candidates(needFor(need, folding ?? 1))).length, 1, word);
    }
  }
});

test('every character folds as its plain spelling does, and as its old folding does', () => {
  for (let code = 0x80; code < 0x10000; code++) {
    const character = String.fromCharCode(code);
    for (const other of [respell(withoutAccents(character)), foldLetters(character)]) {
      if (fold(other) !== fold(character)) assert.fail(`U+${code.toString(16)}`);
    }
  }
});

test('word edges know all letters', async (box) => {
  const names = ['über alles', 'darüber', 'café noir', 'cafés', 'ёлка', 'ёлками', 'किताब', 'किताबें', 'über{', 'a<b'];
  await storeIndex(
    box,
    'Database',
    'all',
    names.map((name) => `/${name}`),
  );
  const { find } = searcherOf(box);
  for (const [pattern, ...expected] of [
    ['\\<über\\>', 'über alles', 'über{'],
    ['\\büber\\b', 'über alles', 'über{'],
    ['\\<ber'],
    ['caf\\>'],
    ['\\<café\\>', 'café noir'],
    ['\\<ёлка\\>', 'ёлка'],
    ['\\<किताब\\>', 'किताब'],
    ['\\<über\\>{', 'über{'],
    ['\\<x? alles'],
    ['a[\\<]b', 'a<b'],
  ]) {
    assert.deepEqual(
      await find({ patterns: [pattern] }),
      expected.map((name) => `/${name}`),
      pattern,
    );
  }
});

test('a search that finds nothing is told the fewest flags that would find something', async (box) => {
  await storeIndex(box, 'Database', 'all', ['/Help! (1965)/a', '/Björk/Début [live]']);
  const { searcher } = searcherOf(box);
  for (const [typed, given, flags] of [
    [['Help! (1965)'], {}, '-F'],
    [['bjork'], {}, '--ignore-accents'],
    [['HELP'], {}, '-i'],
    [['BJORK'], {}, '-i --ignore-accents'],
    [['debut [live]$', 'bjork'], {}, undefined],
    [['help! (1965)', 'A'], {}, '-F -i'],
    [['HELP'], { ignoreCase: false }, undefined],
    [['zebra'], {}, undefined],
  ]) {
    const advice = await adviceOnNearMiss(typed, given, (trial) => searcher.search(trial));
    assert.equal(advice && /with (.*) \(/.exec(advice)[1], flags, String(typed));
  }
});

test.run();
