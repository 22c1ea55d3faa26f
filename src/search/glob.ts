export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

const TOKEN = /\\.|\*\*\/|\*+|\[[!^]?(?:\[:\w+:\]|.)(?:\[:\w+:\]|[^\]])*\]|./gsu;

/** The regex for a glob, which matches whole names: the last of the path, or with slashes the last few. */
export function globToRegex(glob: string): string {
  const tokens: string[] = glob.replace(/(?<=.)\/$/, '').match(TOKEN) ?? [];
  const rooted = tokens[0] === '/';
  let open = 0;
  const parts = tokens.slice(rooted ? 1 : 0).map((token, at, all) => {
    if (token === '**/') return '(?:.*/)?';
    if (token.startsWith('*')) return token === '*' ? '[^/]*' : '.*';
    if (token === '?') return '[^/]';
    if (token === '{' && all.slice(at).filter((each) => each === '}').length > open) {
      open++;
      return '(?:';
    }
    if (open > 0 && token === ',') return '|';
    if (open > 0 && token === '}') {
      open--;
      return ')';
    }
    if (token.length > 1 && token.startsWith('[')) {
      const inside = token
        .slice(1, -1)
        .replace(/^!/, '^')
        .replace(/\[:\w+:\]|[\\[\]]/g, (each) => (each.length > 1 ? each : `\\${each}`));
      return `(?!/)[${inside}]`;
    }
    return escapeRegex(token.length > 1 && token.startsWith('\\') ? token.slice(1) : token);
  });
  return `${rooted ? '^/?' : '(?<![^/])'}${parts.join('')}$`;
}
