export interface ListenAddress {
  /** A name or an IP address, without the brackets of IPv6. */
  host: string;
  port: number;
}

const HIGHEST_PORT = 65_535;

/** Reads `HOST:PORT` or `[IPV6]:PORT`. Gives undefined for anything else. */
export function parseListenAddress(text: string): ListenAddress | undefined {
  const [, ipv6, name, port] = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(text) ?? [];
  const host = ipv6 ?? name;
  return host === undefined || Number(port) > HIGHEST_PORT ? undefined : { host, port: Number(port) };
}
