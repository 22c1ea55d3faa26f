// What a screen shows in place of its data, and the small marks that say how something stands.
import { CircleAlert, type LucideIcon, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import type { ApiError } from '../lib/api.ts';
import { counted, sentence } from '../lib/format.ts';
import { type Called, useAfter } from '../lib/use-call.ts';
import { Message } from './text.tsx';

const SLOW_MS = 3000;

export type Tone = 'good' | 'warn' | 'bad' | 'quiet';

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Meter({ share, label, tone }: { share?: number; label: string; tone?: Tone }): VNode {
  const percent = share === undefined ? undefined : Math.min(100, Math.max(0, share * 100));
  const value = percent === undefined ? undefined : Math.round(percent);
  return (
    <div class={`meter ${tone ?? ''}`} role="progressbar" aria-label={label} aria-valuenow={value}>
      {percent === undefined ? <div class="endless" /> : <div style={{ width: `${percent}%` }} />}
    </div>
  );
}

export function Empty(props: { icon: LucideIcon; title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <span class="emblem">
        <props.icon />
      </span>
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

export function Failed({ error, retry }: { error: Pick<ApiError, 'message' | 'remedy'>; retry?: () => void }): VNode {
  return (
    <div class="notice bad" role="alert">
      <CircleAlert />
      <p>
        <Message>{sentence(error.message)}</Message> {error.remedy && <Message>{error.remedy}</Message>}
      </p>
      {retry && (
        <button class="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Warnings({ lines }: { lines: string[] | undefined }): VNode | null {
  const [first, second] = lines ?? [];
  if (first === undefined) return null;
  const paragraphs = lines?.map((line) => (
    <p>
      <Message>{sentence(line)}</Message>
    </p>
  ));
  return (
    <div class="notice warn">
      <TriangleAlert />
      {second === undefined ? (
        paragraphs
      ) : (
        <details>
          <summary>{counted(lines?.length ?? 0, 'warning')}</summary>
          {paragraphs}
        </details>
      )}
    </div>
  );
}

export function Loading({ whenSlow }: { whenSlow?: string }): VNode {
  const isSlow = useAfter(true, SLOW_MS);
  const slowText = whenSlow ?? 'This is taking a while. A disk may be waking up; you can wait, or come back later.';
  return (
    <p class="loading" role="status">
      <span class="spinner" />
      {isSlow ? slowText : 'Loading…'}
    </p>
  );
}

/** Draws a call's result, or else says that it is on its way or has failed. */
export function Loaded<Result>(props: {
  call: Called<Result>;
  whenSlow?: string;
  children: (result: Result) => ComponentChildren;
}): VNode {
  const { result, error, retry } = props.call;
  if (error) return <Failed error={error} retry={retry} />;
  return result === undefined ? <Loading whenSlow={props.whenSlow} /> : <>{props.children(result)}</>;
}
