import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { printable } from '../../../src/base/quoting.ts';
import { Name } from './text.tsx';

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${printable(title)} · Alcove`;
  }, [title]);
}

/** A screen's heading, with a line below it. The children are its buttons. */
export function Heading(props: { title: string; line?: ComponentChildren; children?: ComponentChildren }): VNode {
  useTitle(props.title);
  return (
    <header class="heading">
      <div>
        <h1>
          <Name>{props.title}</Name>
        </h1>
        {props.line && <p class="line">{props.line}</p>}
      </div>
      <div class="actions">{props.children}</div>
    </header>
  );
}

export function Section(props: { title: string; actions?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <section class="section">
      <header>
        <h2>{props.title}</h2>
        <div class="actions">{props.actions}</div>
      </header>
      {props.children}
    </section>
  );
}

/** Labelled values. Those that are empty are left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): VNode {
  const given = Object.entries(facts).filter(([, value]) => value);
  return (
    <dl class="facts">
      {given.map(([label, value]) => (
        <div key={label}>
          <dt>
            <Name>{label}</Name>
          </dt>
          <dd>{typeof value === 'string' ? <Name>{value}</Name> : value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A sheet over the screen. The browser's own dialog keeps the focus inside, and Escape closes it. */
export function Sheet(props: {
  title: string;
  small?: boolean;
  close: () => void;
  children: ComponentChildren;
}): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    const element = dialog.current;
    element?.showModal();
    return () => {
      element?.close();
      opener?.focus({ preventScroll: true });
    };
  }, []);
  function onCancel(event: Event): void {
    event.preventDefault();
    props.close();
  }
  return (
    <dialog
      ref={dialog}
      class={props.small ? 'sheet small' : 'sheet'}
      aria-labelledby="sheet-title"
      onCancel={onCancel}
      onClick={({ target }) => target === dialog.current && props.close()}
    >
      <div class="sheet-body">
        <div class="sheet-top">
          <h2 id="sheet-title">
            <Name>{props.title}</Name>
          </h2>
          <button class="icon-button" aria-label="Close" onClick={props.close}>
            <X />
          </button>
        </div>
        {props.children}
      </div>
    </dialog>
  );
}
