// The mistakes in a playlist's conditions, order and size, which are each written in a small language of their own.
import { problemOf } from '../../base/error.ts';
import { parseSize } from '../../base/quantities.ts';
import { checkPattern, compileExclusion, type PatternOptions } from '../../search/pattern.ts';
import { parseSort } from '../../search/select/sort-keys.ts';
import { parseConditions } from '../../search/where/parse.ts';
import type { SpecFault } from '../kind.ts';

interface WrittenQuery {
  where?: string[];
  sort?: string[];
  maxSize?: string;
}

/** With `anyField`, a field that is not built in passes for a facet, which can be checked only once it is imported. */
export function checkSelection({ where = [], sort = [], maxSize }: WrittenQuery, anyField: boolean): SpecFault[] {
  const faults = [
    ...where.flatMap((text, nth) =>
      faultOf(['query', 'where', nth], () => parseConditions(text, { source: '', anyField })),
    ),
    ...sort.flatMap((text, nth) => faultOf(['query', 'sort', nth], () => parseSort(text, ''))),
  ];
  if (maxSize !== undefined && !parseSize(maxSize)) {
    faults.push({
      at: ['query', 'maxSize'],
      message: `"${maxSize}" is no size`,
      remedy: 'Write a size such as 700M or 32G.',
    });
  }
  return faults;
}

/** `at` is the key path of the list inside `spec`. */
export function checkExclusions(texts: string[] = [], options: PatternOptions, at: SpecFault['at']): SpecFault[] {
  return texts.flatMap((text, nth) => {
    const problem = checkPattern(text, options, compileExclusion);
    return problem ? { at: [...at, nth], message: problem.message, remedy: problem.remedy } : [];
  });
}

function faultOf(at: SpecFault['at'], parse: () => unknown): SpecFault[] {
  try {
    parse();
    return [];
  } catch (error) {
    const { message, remedy, position } = problemOf(error);
    return [{ at, message, remedy, inValue: position }];
  }
}
