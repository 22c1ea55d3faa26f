import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { mediaTypeOf } from '../../../src/server/http/media-types.ts';

const TEXT_BYTES = 64 * 1024;
const EMPTY_FILE = 416;

interface PreviewProps {
  name: string;
  address: string;
  /** What to show for a file that the browser can't. */
  otherwise: VNode;
  /** Called if the server can't read the file. */
  onUnreadable: () => void;
}

/** Shows or plays a file that is within reach. */
export function Preview({ name, address, otherwise, onUnreadable }: PreviewProps): VNode {
  const sort = mediaTypeOf(name)?.split('/')[0];
  const [isBroken, setBroken] = useState(false);
  const [text, setText] = useState<string>();

  // An <img> or a player does not say why it failed, so the server is asked for the file's start.
  useEffect(() => {
    const stop = new AbortController();
    async function readStart(): Promise<void> {
      const headers = { Range: `bytes=0-${sort === 'text' ? TEXT_BYTES - 1 : 0}` };
      const response = await fetch(address, { headers, signal: stop.signal });
      const start = await response.text();
      if (response.ok) setText(start);
      else if (response.status !== EMPTY_FILE) onUnreadable();
    }
    readStart().catch(() => undefined);
    return () => stop.abort();
  }, [address]);

  const onError = (): void => setBroken(true);
  if (isBroken) return otherwise;
  switch (sort) {
    case 'image':
      return <img src={address} alt="The picture" onError={onError} />;
    case 'video':
      return <video src={address} controls preload="metadata" aria-label="The video" onError={onError} />;
    case 'audio':
      return (
        <>
          {otherwise}
          <audio src={address} controls preload="metadata" aria-label="The recording" onError={onError} />
        </>
      );
    case 'text':
      return text === undefined ? otherwise : <pre tabIndex={0}>{text}</pre>;
    default:
      return otherwise;
  }
}
