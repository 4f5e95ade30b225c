import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { NO_PAUSE } from '../../base/pause.js';
import { quote } from '../../base/problem.js';
import { OUTPUT_FORMATS, render } from '../../formats/render/render.js';
import { command } from '../command.js';
import { connect, read, warnIfStale } from '../connect.js';
import * as flag from '../flags.js';
import { untilStopped } from '../io.js';
import { warnOfRenamedKeys } from '../output/variable-names.js';

export const get = command({
  usage: 'get <name> [key]',
  summary: 'Print the resolved config of an area, or one value of it.',
  flags: {
    format: flag.format(...OUTPUT_FORMATS),
    revision: flag.revision,
    definition: flag.toggle('--definition', 'print the area as stored, not resolved'),
    json: flag.jsonOrFormat,
  },
  examples: [
    'get orders-prod',
    'get orders-prod db.host',
    'get orders-prod --format env > .env',
    'get orders,prod --revision 3',
  ],
  async run(context, name, key?: string) {
    const { revision, definition, json, format } = context.flags;
    const client = connect(context);
    const whole = definition
      ? { ...(await read(context, client.definition(name, { revision }))) }
      : await read(context, client.get(name, { revision }));
    const value = key === undefined ? whole : await oneValue(whole, name, key);
    const form = format ?? 'json';
    if (isObject(value)) warnOfRenamedKeys(context, value, form);
    if (isObject(value)) return context.terminal.document(await render(value, form, NO_PAUSE, name));
    if (form !== 'json') throw new Error(`${format} is a format for sections. Leave out --format.`);
    context.terminal.document(
      `${typeof value === 'string' && !json && !format ? value : JSON.stringify(value, null, 2)}\n`,
    );
  },
});

async function oneValue(config: JsonObject, name: string, key: string): Promise<Json> {
  const { lookUp } = await import('../../loader/keys.js');
  let value = lookUp(config, key);
  if (value === undefined) {
    // Plans and `explain` name a flag by its id, so that must work here too.
    const { inFullForm, withFlagsById } = await import('../../areas/flags/by-id.js');
    value = lookUp(withFlagsById(config), inFullForm(key));
  }
  if (value === undefined) throw new Error(`${name} has no value at ${quote(key)}.`);
  return value as Json;
}

export const watch = command({
  usage: 'watch <name>',
  summary: 'Print the resolved config now, and again whenever it changes.',
  flags: { format: flag.format(...OUTPUT_FORMATS), json: flag.jsonOrFormat },
  examples: ['watch orders-prod --format yaml', 'watch orders-prod --json'],
  async run(context, name) {
    const { terminal, flags, io } = context;
    const onError = (error: Error): void => terminal.warn(`${error.message} Still watching.`);
    const format = flags.format ?? 'json';
    await untilStopped(io, async (signal) => {
      for await (const answer of connect(context).watch(name, { signal, onError })) {
        const config = warnIfStale(context, answer);
        terminal.note(`${name} at revision ${answer.revision}`, 'faint');
        const text = flags.json ? `${JSON.stringify(config)}\n` : await render(config, format, NO_PAUSE, name);
        if (!flags.json) warnOfRenamedKeys(context, config, format);
        terminal.document(format === 'yaml' || format === 'configmap' ? `---\n${text}` : text);
        if (io.stdout.writable === false) return;
      }
    });
  },
});
