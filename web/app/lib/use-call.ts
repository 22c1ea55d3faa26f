import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { LruCache } from '../../../src/base/lru-cache.ts';
import { type Answer, ApiError, call, type InputOf, type OfferedName, type ResultOf, revision } from './api.ts';

/** A view that was seen before is drawn at once from here, while it is asked for again. */
const keptAnswers = new LruCache<string, Answer<unknown>>(16);

export interface Called<Result> {
  result?: Result;
  warnings: string[];
  error?: ApiError;
  /** The answer to the present input has not come yet. */
  isPending: boolean;
  retry: () => void;
}

export interface CallOptions {
  /** Ask again this long after each answer, while the page is in sight. */
  everyMs?: number;
  /** Go on showing the last result until the next one comes, so that typing does not flicker. */
  keepLast?: boolean;
  /** Let the call before end, rather than give it up. That would cost its runner, and a MiSTer is slow to start one. */
  oneAtATime?: boolean;
}

/** Calls an operation whenever its input changes, and gives up the call before. An undefined input calls nothing. */
export function useCall<Name extends OfferedName>(
  name: Name,
  input: InputOf<Name> | undefined,
  { everyMs, keepLast = false, oneAtATime = false }: CallOptions = {},
): Called<ResultOf<Name>> {
  const key = JSON.stringify([name, input]);
  const [outcome, setOutcome] = useState<{ key: string; answer?: Answer<unknown>; error?: ApiError }>();
  const [attempt, setAttempt] = useState(0);
  const last = useRef<Answer<unknown> | undefined>(undefined);
  const underWay = useRef<Promise<unknown> | undefined>(undefined);

  // A layout effect sends the request before the keystroke is painted, and not a frame later.
  useLayoutEffect(() => {
    if (input === undefined) return undefined;
    const stop = new AbortController();
    let timer: number | undefined;
    async function ask(): Promise<void> {
      try {
        if (oneAtATime) await underWay.current?.catch(() => undefined);
        stop.signal.throwIfAborted();
        const calling = call(name, input as InputOf<Name>, oneAtATime ? undefined : stop.signal);
        underWay.current = calling;
        const answer = await calling;
        keptAnswers.set(key, answer);
        if (!stop.signal.aborted) setOutcome({ key, answer });
      } catch (error) {
        if (error instanceof ApiError && !stop.signal.aborted) setOutcome({ key, error });
      }
      if (everyMs !== undefined && !stop.signal.aborted) timer = window.setTimeout(askIfInSight, everyMs);
    }
    function askIfInSight(): void {
      if (document.hidden) timer = window.setTimeout(askIfInSight, everyMs);
      else void ask();
    }
    void ask();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [key, attempt, revision.use()]);

  const current = outcome?.key === key ? outcome : undefined;
  // While the server is away, what it said last is of more use than the error, which the banner shows anyway.
  const isFailed = current?.error !== undefined && current.error.code !== 'ECONNREFUSED';
  const known = isFailed ? undefined : (current?.answer ?? keptAnswers.peek(key));
  const shown = known ?? (keepLast && input !== undefined && !current ? last.current : undefined);
  last.current = shown;
  return {
    result: shown?.result as ResultOf<Name> | undefined,
    warnings: shown?.warnings ?? [],
    error: shown ? undefined : current?.error,
    isPending: input !== undefined && !current && !known,
    retry() {
      setOutcome(undefined);
      setAttempt(attempt + 1);
    },
  };
}

/** Whether `isOn` has been true for so long. */
export function useAfter(isOn: boolean, ms: number): boolean {
  const [isDue, setDue] = useState(false);
  useEffect(() => {
    setDue(false);
    const timer = isOn ? window.setTimeout(() => setDue(true), ms) : undefined;
    return () => clearTimeout(timer);
  }, [isOn, ms]);
  return isOn && isDue;
}

/** For a button that changes something: `run` does the work, and keeps its error. */
export function useAction(): { run: (work: () => Promise<unknown>) => void; isBusy: boolean; error?: ApiError } {
  const [state, setState] = useState<{ isBusy: boolean; error?: ApiError }>({ isBusy: false });
  function run(work: () => Promise<unknown>): void {
    if (state.isBusy) return;
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: ApiError) => setState({ isBusy: false, error }),
    );
  }
  return { run, ...state };
}
