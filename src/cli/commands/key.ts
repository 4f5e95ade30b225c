import { createHash, randomBytes } from 'node:crypto';
import { parseName } from '../../areas/names.js';
import { command } from '../command.js';
import { serviceUrl } from '../connect.js';
import { expiryOf } from '../expiry.js';
import * as flag from '../flags.js';

export const makeKey = command({
  usage: 'key <name>',
  summary: 'Make a key, and print its hashed grant for CONCENTRATE_KEYS.',
  flags: {
    read: flag.names('--read <pattern...>', 'areas that it may read, by default all if no other right is given'),
    plan: flag.names('--plan <pattern...>', 'areas that it may read and plan changes to, but not write'),
    write: flag.names('--write <pattern...>', 'areas that it may read and write'),
    expires: flag.text(
      '--expires <when>',
      'when it stops working: a span such as 90d or 12h, a date, or an ISO 8601 time',
    ),
    app: flag.text('--app <area>', "also print an App Configuration connection string, for this app's areas"),
    connectionString: flag.toggle('--connection-string', 'print one with no app, with which each label names an area'),
    json: flag.json,
  },
  examples: [
    "key orders --read 'orders-*'",
    "key ci --read '*' --write 'orders-*' 'billing-*'",
    'key contractor --expires 30d',
    'key orders --app orders',
  ],
  async run(context, name) {
    const { flags, terminal } = context;
    const app = flags.app === undefined ? undefined : parseName(flags.app);
    const usual = app === undefined ? ['*'] : [app, `${app}-*`];
    const { write, plan, read = write || plan ? undefined : usual } = flags;
    if ([name.trim(), read, plan, write].flat().includes('')) {
      throw new Error("The name and each pattern must not be empty. For example: key ci --write 'orders-*'");
    }
    // The prefix lets secret scanners find a key, and keeps one from starting with "-".
    const key = `cnc_${randomBytes(32).toString('base64url')}`;
    const expires = flags.expires === undefined ? undefined : expiryOf(flags.expires);
    const grant = { name, sha256: createHash('sha256').update(key).digest('hex'), read, plan, write, expires };
    const connectionString =
      app || flags.connectionString ? connectionStringOf(serviceUrl(context), key, app) : undefined;
    if (!flags.json) {
      terminal.note(`The key, which is stored nowhere and cannot be shown again: ${key}`, 'strong');
      if (connectionString) terminal.note(`The connection string, which is as secret: ${connectionString}`, 'strong');
      terminal.note("Add its grant to the array in the service's CONCENTRATE_KEYS:");
    }
    terminal.result({ key, grant, connectionString }, [{ text: JSON.stringify(grant) }]);
  },
});

/** Microsoft's providers insist on a secret and sign with it, but the key in the Id is the credential. */
function connectionStringOf(url: string, key: string, app: string | undefined): string {
  if (!/^https?:\/\/[^;\s]+$/i.test(url) || !URL.canParse(url)) {
    throw new Error('A connection string needs the URL of the service. Give --url, starting with http:// or https://.');
  }
  // The Id travels in a header, which holds only ASCII.
  const id = app === undefined ? key : `${encodeURIComponent(app)}:${key}`;
  return `Endpoint=${url.replace(/\/+$/, '')};Id=${id};Secret=AA==`;
}
