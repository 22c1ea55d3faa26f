import { once } from 'node:events';
import { addressToOpen, declaredAddress, manifestsOfCommand, tokenOf } from '../../app/page/server-facts.ts';
import { OperationHost } from '../../app/runner/host.ts';
import { AlcoveError } from '../../base/error.ts';
import { tuneV8 } from '../../base/v8-tuning.ts';
import { isLoopback } from '../../server/http/guards.ts';
import { startHttp } from '../../server/http/listen.ts';
import { type Context, defineCommand } from '../command.ts';
import { qrCodeLines } from '../qr-code.ts';
import { stopOnSignals } from '../watching/stop-on-signals.ts';

const USUAL_ADDRESS = '127.0.0.1:7878';

export default defineCommand({
  summary: 'Serve the web page and the HTTP API',
  usage: '[NAME]',
  arity: [0, 1],
  description: [
    'Runs in the foreground. The first line of output is the address to open, with the token that lets you in.',
    'A `Server` manifest with `listen` keeps one running instead. NAME picks one of those for --url.',
  ].join('\n'),
  examples: ['alcove serve', 'alcove serve --listen 0.0.0.0:7878 --read-only --qr', 'alcove serve --url'],
  options: {
    listen: { value: 'HOST:PORT', help: `where to listen (default ${USUAL_ADDRESS}); port 0 takes a free one` },
    'read-only': { help: 'refuse everything that could change something' },
    'allow-host': { value: 'NAME', multiple: true, help: "also answer to this host name, such as a proxy's" },
    file: { short: 'f', value: 'PATH', help: 'the manifest folder or file that the page plans and applies' },
    'new-token': { help: 'make a new token, which locks out everybody who has the old one' },
    url: { help: 'print the address of a declared Server, and end' },
    qr: { help: 'also print the address as a QR code, for a phone' },
  },
  completes: 'resources',
  async run([name], options, context) {
    const { listen = USUAL_ADDRESS, 'read-only': readOnly, 'allow-host': allowHosts, 'new-token': renew } = options;
    const { paths, cwd, emit } = context;
    if (options.url) {
      if (options.listen ?? options.file ?? (readOnly || renew || allowHosts.length > 0)) {
        throw new AlcoveError('usage', '--url starts no server, so it goes only with --qr');
      }
      return printAddress(declaredAddress(paths, name), options.qr, context);
    }
    if (name !== undefined) {
      throw new AlcoveError('usage', 'a name goes only with --url', { remedy: 'For an address, use --listen.' });
    }

    tuneV8('server');
    const { signal } = stopOnSignals(context, ['SIGINT', 'SIGTERM', 'SIGHUP']);
    const token = tokenOf(paths, readOnly ? 'serve --read-only' : 'serve', renew);
    const manifests = manifestsOfCommand(paths, options.file, cwd);
    const host = new OperationHost(paths, { readOnly });
    const server = await startHttp(host, { listen, token, allowHosts, manifests });
    printAddress(addressToOpen(server.address, token), options.qr, context);
    if (!isLoopback(server.address.host)) {
      emit({ type: 'warning', text: 'other machines can reach this server, and plain HTTP does not hide the token' });
    }
    if (!signal.aborted) await once(signal, 'abort');
    await server.close();
    await host.close();
  },
});

function printAddress(address: string, withQrCode: boolean, { terminal }: Context): void {
  terminal.line(address);
  if (withQrCode) for (const line of qrCodeLines(address)) terminal.line(line);
  terminal.flush();
}
