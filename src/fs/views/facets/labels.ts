/** With six labels, a game's folder and its file, a path stays under the 920 bytes at which MiSTer's menu stops. */
const LABEL_BYTES = 80;
/** Short, printable ASCII with no slash and no leading dot: nearly every text. */
const PLAIN = /^[ -\-0-~][ -.0-~]{0,79}$/;

/** MiSTer takes `.zip` anywhere in a path for the start of an archive. */
export function folderName(name: string): string {
  return name.replace(/\.(?=zip)/gi, '_');
}

function labelOf(text: string): string {
  if (PLAIN.test(text)) return folderName(text);
  // The menu's font is ASCII, and it hides what starts with a dot.
  const plain = folderName(text.replaceAll('/', '-').replace(/[\0-\x1f]/g, ' ')).replace(/^\./, '_') || '_';
  if (Buffer.byteLength(plain) <= LABEL_BYTES) return plain;
  // The ends of long names are what tells them apart.
  const characters = [...plain];
  for (let kept = LABEL_BYTES / 2; ; kept--) {
    const short = `${characters.slice(0, kept).join('')}~${characters.slice(-kept).join('')}`;
    if (Buffer.byteLength(short) <= LABEL_BYTES) return short;
  }
}

/** Gives each item a distinct folder name, in sorted order. A text that is already a valid name is used as it is. */
export function labelled<T>(items: Iterable<T>, textOf: (item: T) => string, reserved: string[] = []): Map<string, T> {
  const all = Array.from(items, (item) => ({ item, text: textOf(item) })).sort((a, b) => (a.text < b.text ? -1 : 1));
  const barred = [...reserved, 'System Volume Information'];
  const texts = new Set(all.map(({ text }) => text));
  const byLabel = new Map<string, T>();
  for (const { item, text } of all) {
    const wanted = labelOf(text);
    const isTaken = (name: string): boolean =>
      byLabel.has(name) || barred.includes(name) || (name !== text && texts.has(name));
    let label = wanted;
    for (let number = 2; isTaken(label); number++) label = `${wanted} (${number})`;
    byLabel.set(label, item);
  }
  return byLabel;
}

export const LETTERS = ['0-9', ...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

/** As in Peek, all that does not start with an ASCII letter is under `0-9`. */
export function letterOf(name: string): string {
  // This bit makes an ASCII letter lower case.
  const code = name.charCodeAt(0) | 0x20;
  const isLetter = code >= 0x61 && code <= 0x7a;
  return LETTERS[isLetter ? code - 0x60 : 0]!;
}
