import type { OnProgress } from '../../base/progress.ts';
import type { OperationContext } from '../operation.ts';

/** Reports the progress of `work` under a label, and reports its end however it ends. */
export async function withProgress<T>(
  label: string,
  { emit }: OperationContext,
  work: (onProgress: OnProgress) => Promise<T>,
): Promise<T> {
  try {
    return await work((progress) => emit({ type: 'progress', label, progress }));
  } finally {
    emit({ type: 'progress', label, progress: undefined });
  }
}
