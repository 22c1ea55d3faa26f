import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { resourceAddress } from '../../lib/addresses.ts';
import { ApiError, call, refreshAll } from '../../lib/api.ts';
import { closeOverlay, navigate } from '../../lib/router.ts';
import { useAction } from '../../lib/use-call.ts';
import { Sheet } from '../../parts/layout.tsx';
import { Failed } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';

export function SaveSheet({ text }: { text: string }): VNode {
  const [typed, setTyped] = useState('');
  const { run, isBusy, error } = useAction();
  const name = typed.trim();

  async function save(): Promise<void> {
    const { result } = await call('saveSearch', { args: [name, text] });
    // A failure with no kind is one of the manifests, and nothing was saved. Any other shows on the resource's screen.
    const rejection = result.errors.find(({ kind }) => kind === undefined);
    if (rejection)
      throw new ApiError({ ...rejection, message: [rejection.file, rejection.message].filter(Boolean).join(': ') });
    refreshAll();
    navigate(resourceAddress({ kind: 'Playlist', name }), 'settle');
  }
  function submit(event: Event): void {
    event.preventDefault();
    run(save);
  }
  return (
    <Sheet title="Save as a playlist" small close={() => closeOverlay('save')}>
      <form onSubmit={submit}>
        <p>
          A playlist is a folder that always holds the files that match{' '}
          <code>
            <Name>{text.trim()}</Name>
          </code>
          . It is written as an ordinary manifest, and the manifests are applied.
        </p>
        <label>
          Name
          <input
            required
            autofocus
            maxLength={80}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        </label>
        <p class="faint">
          It will be at <Name>{`~/Alcove/${name || 'NAME'}`}</Name>
        </p>
        {error && <Failed error={error} />}
        <button class="button primary" aria-disabled={isBusy}>
          {isBusy ? 'Saving…' : 'Save'}
        </button>
      </form>
    </Sheet>
  );
}
