import { File, FileArchive, FileText, Film, Folder, Image, Link, Music } from 'lucide-preact';
import type { VNode } from 'preact';
import { extensionOf } from '../../../src/base/entry-path.ts';
import { mediaTypeOf } from '../../../src/server/http/media-types.ts';

const ICONS = {
  dir: Folder,
  link: Link,
  image: Image,
  audio: Music,
  video: Film,
  text: FileText,
  archive: FileArchive,
  other: File,
};

type Sort = keyof typeof ICONS;

/** Beyond those that a browser can show. */
const EXTENSIONS: [Sort, RegExp][] = [
  ['image', /^(heic|tiff?|dng|cr[23]|nef|arw|raf|psd)$/],
  ['audio', /^(wma|aiff?|ape|wv|midi?)$/],
  ['video', /^(avi|wmv|mpe?g|m2ts|mts|vob)$/],
  ['text', /^(pdf|epub|docx?|od[tsp]|xlsx?|pptx?|rtf)$/],
  ['archive', /^(zip|7z|rar|tar|t?gz|xz|bz2|zst|iso)$/],
];

function sortOf(name: string, type: string): Sort {
  if (type === 'dir' || type === 'link') return type;
  const media = mediaTypeOf(name)?.split('/')[0] as Sort | undefined;
  return media ?? EXTENSIONS.find(([, pattern]) => pattern.test(extensionOf(name)))?.[0] ?? 'other';
}

/** A tile with the file's picture, over the icon of its sort, which shows if there is no picture or it fails to load. */
export function FileIcon({ name, type, picture }: { name: string; type: string; picture?: string }): VNode {
  const sort = sortOf(name, type);
  const Icon = ICONS[sort];
  return (
    <span class={`tile ${sort}`}>
      <Icon />
      {picture && (
        <img
          key={picture}
          src={picture}
          alt=""
          loading="lazy"
          decoding="async"
          onError={({ currentTarget }) => (currentTarget.hidden = true)}
        />
      )}
    </span>
  );
}
