import { AlcoveError, type ErrorCode, type Problem, problemOf } from '../../base/error.ts';

/** A refusal whose status does not follow from its code. */
export class HttpError extends AlcoveError {
  readonly status: number;

  constructor(status: number, code: ErrorCode, message: string, remedy?: string) {
    super(code, message, { remedy });
    this.status = status;
  }
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  usage: 400,
  'bad-input': 400,
  refused: 403,
  EACCES: 403,
  EPERM: 403,
  'not-found': 404,
  ENOENT: 404,
  ENOTDIR: 404,
  disconnected: 409,
  missing: 409,
  cancelled: 409,
  superseded: 409,
  limit: 422,
  ENAMETOOLONG: 422,
  timeout: 504,
};

export type PublicProblem = Pick<Problem, 'code' | 'message' | 'remedy'>;

export function publicProblem(error: unknown): PublicProblem {
  const { code, message, remedy } = problemOf(error);
  return { code, message, remedy };
}

export function statusOf(error: unknown): number {
  return error instanceof HttpError ? error.status : (STATUSES[problemOf(error).code] ?? 500);
}
