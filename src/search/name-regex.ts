import type { AST } from '@eslint-community/regexpp';

/** Only the start of a huge regex is studied. Any part of it will do, and studying all would cost more than it saves. */
const MOST_ELEMENTS = 100;

/**
 * A regex that some single name of every matching path must match, if there is one: in each alternative, the longest
 * stretch that can't cross a slash. It is run over a block's names at once, which have NUL between them.
 */
export function nameRegexOf({ alternatives }: AST.Pattern, flags: string): RegExp | undefined {
  const staysInName = (node: AST.Node): boolean => {
    switch (node.type) {
      case 'Character':
      case 'CharacterClass':
      case 'CharacterSet':
        return !new RegExp(node.raw, flags).test('/\0');
      case 'Quantifier':
        return staysInName(node.element);
      case 'Group':
      case 'CapturingGroup':
        return node.alternatives.every(({ elements }) => elements.every(staysInName));
      default:
        return false;
    }
  };
  const stretches = alternatives.map(({ elements }) => {
    let best = '';
    let run = '';
    for (const node of elements.slice(0, MOST_ELEMENTS)) {
      const isEnd = node.type === 'Assertion' && node.kind === 'end' && !flags.includes('m');
      let grown = '';
      if (isEnd) grown = `${run}(?![^\\0])`;
      else if (staysInName(node)) grown = run + node.raw;
      if (grown.length > best.length && !new RegExp(grown, flags).test('')) best = grown;
      run = isEnd ? '' : grown;
    }
    return best;
  });
  return stretches.includes('') ? undefined : new RegExp(stretches.join('|'), `${flags}g`);
}
