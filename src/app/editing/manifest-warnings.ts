import { type Problem, sentenceOf } from '../../base/error.ts';
import type { OperationContext } from '../operation.ts';

/** Tells the caller of the settings that can't work as they were meant, before any work starts. */
export function announceWarnings({ emit }: OperationContext, warnings: readonly Problem[] = []): void {
  for (const problem of warnings) emit({ type: 'warning', text: sentenceOf(problem), problem });
}
