import fc from 'fast-check';
import iconv from 'iconv-lite';
import { decodeAs, encodingNamed } from '../../src/formats/encodings.ts';
import { openTextFile } from '../../src/formats/text-file.ts';
import { decodeText, readingOf } from '../../src/formats/text.ts';
import { assert, test } from '../support/test.js';

const RUSSIAN = 'Жанр;Гонки;Аркада;Приключения;Стратегия';
const JAPANESE = 'ジャンル,アクション,ロールプレイング,ソフト表';
const TEXTS = [
  ['windows-1252', 'Pokémon, Stratégie, Rôle, Björk, Acción, l’été à 5 €'],
  ['windows-1250', 'Wyścigi, Zręcznościowa, Przygodowa, Łamigłówka, Książę'],
  ['windows-1251', RUSSIAN],
  ['koi8-r', RUSSIAN],
  ['shift_jis', JAPANESE],
  ['euc-jp', JAPANESE],
  ['gbk', '类型,动作,角色扮演,冒险游戏,射击'],
  ['big5', '類型,動作,角色扮演,冒險遊戲,射擊'],
  ['euc-kr', '장르,액션,퍼즐,모험 게임,전략'],
];

test('legacy text that declares nothing is read right', () => {
  for (const [encoding, text] of TEXTS) assert.equal(decodeText(iconv.encode(text, encoding)), text);
});

test('a clear guess has no warning, and a guess from one short word names the field', () => {
  assert.equal(readingOf(iconv.encode(RUSSIAN, 'cp1251')).doubt, undefined);
  assert.equal(readingOf(iconv.encode('Pokémon', 'cp1252')).doubt, undefined);
  const { encoding, alternatives, doubt } = readingOf(iconv.encode('Песня.mp3', 'cp1251'));
  assert.ok([encoding, ...alternatives].includes('windows-1251'));
  assert.match(doubt, /guess.*`encoding`/);
});

test("a declaration is obeyed, the user's choice goes before it, and a byte order mark before both", () => {
  for (const start of ['<?xml version="1.0" encoding="KOI8-R"?>', '#EXTM3U\n#EXTENC: koi8-r\n']) {
    const bytes = iconv.encode(`${start}я`, 'koi8-r');
    assert.deepEqual(readingOf(bytes), { encoding: 'koi8-r', bom: 0, alternatives: [] });
    assert.equal(decodeText(bytes, readingOf(bytes, 'cp1251')), `${start}С`);
  }
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']) {
    const bytes = iconv.encode('я', encoding, { addBOM: true });
    assert.equal(decodeText(bytes, readingOf(bytes, 'cp1251')), 'я');
  }
});

test('a file that was saved again as UTF-8 under its old declaration is read as UTF-8, with a warning', () => {
  const reading = readingOf(Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>'));
  assert.equal(reading.encoding, 'utf-8');
  assert.match(reading.doubt, /declares windows-1252/);
});

test('one bad byte spoils only its own character', () => {
  const bytes = Buffer.concat([Buffer.from('Café Гонки R'), Buffer.of(0xf4), Buffer.from('le 日本')]);
  assert.equal(decodeText(bytes), 'Café Гонки Rôle 日本');
  assert.match(readingOf(bytes).doubt, /"Rôle"/);
});

test('names are checked, and Windows-1252 has all its characters', () => {
  const names = ['UTF8', 'Latin-1', 'Shift-JIS', 'CP866', 'base64', 'klingon', '', '__proto__'];
  assert.deepEqual(names.map(encodingNamed).filter(Boolean), ['utf-8', 'windows-1252', 'shift_jis', 'cp866']);
  assert.throws(() => readingOf(Buffer.of(), 'klingon'), /no encoding is named "klingon"/);
  for (let byte = 0; byte < 256; byte++) {
    const expected = iconv.decode(Buffer.of(byte), 'cp1252').replace('\ufffd', String.fromCharCode(byte));
    assert.equal(decodeAs(Buffer.of(byte), 'windows-1252'), expected);
  }
});

test('a large file is judged by words far from its start, and no character is cut between its pieces', (box) => {
  for (const padding of [100_000, 100_001]) {
    const text = `${'x'.repeat(padding)}\n${`${JAPANESE}\n`.repeat(3000)}`;
    const file = openTextFile(box.write('large', iconv.encode(text, 'shift_jis')));
    assert.ok([...file.chunks()].join('') === text);
  }
});

test('any bytes are read as some text, under each of their readings', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 60 }), (array) => {
    const bytes = Buffer.from(array);
    const { encoding, bom, alternatives } = readingOf(bytes);
    for (const each of [encoding, ...alternatives]) {
      assert.equal(encodingNamed(each), each);
      assert.ok(decodeText(bytes, { encoding: each, bom }).length <= bytes.length);
    }
  });
  fc.assert(property, { seed: 16, numRuns: 100 });
});

test.run();
