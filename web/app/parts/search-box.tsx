import { Search, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { addressWith, navigate, route } from '../lib/router.ts';

/** A box whose text is the parameter `q`. The key `/` goes to it, and the down arrow from it to the first result. */
export function SearchBox({ label, hint, isBusy }: { label: string; hint: string; isBusy: boolean }): VNode {
  const text = route.use().parameters.q ?? '';
  const input = useRef<HTMLInputElement>(null);

  useLayoutEffect(() => {
    // On a phone, the keyboard would cover the screen before it has been seen.
    if (matchMedia('(pointer: fine)').matches) input.current?.focus({ preventScroll: true });
    function onKey(event: KeyboardEvent): void {
      if (event.key !== '/' || (event.target as Element).closest('input, dialog')) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);

  /** Back undoes a whole search, and not each letter. */
  function setText(q: string): void {
    navigate(addressWith({ q, page: undefined }), text === '' || q === '' ? 'push' : 'replace');
    scrollTo(0, 0);
  }
  function toResults(event: KeyboardEvent): void {
    if ((event.key !== 'ArrowDown' && event.key !== 'Enter') || event.isComposing) return;
    event.preventDefault();
    document.querySelector<HTMLElement>('.long-list a, .long-list button')?.focus();
  }
  function clear(): void {
    setText('');
    input.current?.focus();
  }
  return (
    <div class="search-box" role="search">
      {isBusy ? <span class="spinner" /> : <Search />}
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={hint}
        value={text}
        maxLength={1000}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
        onKeyDown={toResults}
      />
      {text !== '' && (
        <button class="icon-button" aria-label="Clear the search" onClick={clear}>
          <X />
        </button>
      )}
    </div>
  );
}
