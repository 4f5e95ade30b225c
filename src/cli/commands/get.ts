import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { NO_PAUSE } from '../../base/pause.js';
import { quote } from '../../base/problem.js';
import { OUTPUT_FORMATS, type OutputFormat, render } from '../../formats/render/render.js';
import { connect, read, warnIfStale } from '../connect.js';
import type { Context } from '../context.js';
import { untilStopped } from '../io.js';
import { warnOfRenamedKeys } from '../output/variable-names.js';

export async function get(context: Context, name: string, key?: string): Promise<void> {
  const { revision, definition, json, format } = context.flags;
  const client = connect(context);
  const whole = definition
    ? { ...(await read(context, client.definition(name, { revision }))) }
    : await read(context, client.get(name, { revision }));
  const value = key === undefined ? whole : await oneValue(whole, name, key);
  if (isObject(value)) warnOfRenamedKeys(context, value, outputFormat(context));
  if (isObject(value)) return context.terminal.document(await render(value, outputFormat(context), NO_PAUSE, name));
  if (outputFormat(context) !== 'json') throw new Error(`${format} is a format for sections. Leave out --format.`);
  context.terminal.document(
    `${typeof value === 'string' && !json && !format ? value : JSON.stringify(value, null, 2)}\n`,
  );
}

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

export async function watch(context: Context, name: string): Promise<void> {
  const { terminal, flags, io } = context;
  const onError = (error: Error): void => terminal.warn(`${error.message} Still watching.`);
  const format = outputFormat(context);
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
}

function outputFormat({ flags }: Context): OutputFormat {
  return OUTPUT_FORMATS.find((format) => format === flags.format) ?? 'json';
}
