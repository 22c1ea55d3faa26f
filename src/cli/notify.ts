import { printable } from '../base/quoting.ts';

/** Shows a desktop notification, with notify-send or else gdbus. With no desktop it does nothing. */
export async function notify(title: string, text: string): Promise<void> {
  const { execa } = await import('execa');
  const summary = printable(title);
  // A notification's body is markup, and both programs read backslashes in it.
  const body = printable(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const options = { reject: false, timeout: 5000, stdio: 'ignore' } as const;
  const sent = await execa(
    'notify-send',
    ['--app-name=Alcove', '--icon=dialog-error', '--', summary, body.replaceAll('\\', '\\\\')],
    options,
  );
  if (!sent.failed) return;
  const service = 'org.freedesktop.Notifications';
  const call = [
    'call',
    '--session',
    '--dest',
    service,
    '--object-path',
    '/org/freedesktop/Notifications',
    '--method',
    `${service}.Notify`,
  ];
  await execa(
    'gdbus',
    [...call, 'Alcove', '0', 'dialog-error', JSON.stringify(summary), JSON.stringify(body), '[]', '{}', '10000'],
    options,
  );
}
