import type { AST } from '@eslint-community/regexpp';
import { foldLetters } from '../store/snapshot/fold.ts';
import { allOf, anyOf, needOfText, NOTHING, type PathNeed } from './needs.ts';

const MOST_TEXTS = 16;
const MOST_IN_CLASS = 4;

/** Every text that a part of a regex can match, if they are few; else what any match of it needs. */
type Reading = string[] | PathNeed;

/** What every path that a regex matches must hold. Where in doubt it asks for less, which costs only time. */
export function needOfRegex({ alternatives }: AST.Pattern): PathNeed {
  return needOf(choice(alternatives.map(sequence)));
}

function needOf(reading: Reading): PathNeed {
  return Array.isArray(reading) ? anyOf(reading.map(needOfText)) : reading;
}

function choice(readings: Reading[]): Reading {
  if (readings.every((each) => Array.isArray(each))) {
    // Choices such as `[iİı]` are one text to the index.
    const texts = [...new Set(readings.flat().map(foldLetters))];
    if (texts.length <= MOST_TEXTS) return texts;
  }
  return anyOf(readings.map(needOf));
}

function sequence({ elements }: AST.Alternative): Reading {
  const needs: PathNeed[] = [];
  let texts = [''];
  for (const reading of elements.map(read)) {
    if (Array.isArray(reading) && texts.length * reading.length <= MOST_TEXTS) {
      texts = texts.flatMap((start) => reading.map((end) => start + end));
    } else {
      needs.push(needOf(texts), Array.isArray(reading) ? NOTHING : reading);
      texts = Array.isArray(reading) ? reading : [''];
    }
  }
  return needs.length === 0 ? texts : allOf([...needs, needOf(texts)]);
}

function read(node: AST.Node): Reading {
  switch (node.type) {
    case 'Character':
      // Half of a pair would be folded differently from the whole.
      return node.value >= 0xd800 && node.value <= 0xdfff ? NOTHING : [String.fromCodePoint(node.value)];
    case 'CharacterClass':
      return node.negate || node.elements.length > MOST_IN_CLASS ? NOTHING : choice(node.elements.map(read));
    case 'Group':
    case 'CapturingGroup':
      return choice(node.alternatives.map(sequence));
    case 'Assertion':
      return [''];
    case 'Quantifier':
      if (node.min > 0) return needOf(read(node.element));
      return node.max === 1 ? choice([[''], read(node.element)]) : NOTHING;
    default:
      return NOTHING;
  }
}
