import type { JsonObject } from '../../base/json.js';
import { NO_PAUSE, type Pause } from '../../base/pause.js';
import { spellOut } from './spell-out.js';

export const OUTPUT_FORMATS = ['json', 'yaml', 'env', 'properties', 'env-file', 'configmap'] as const;

export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const LINES: Record<
  Exclude<OutputFormat, 'json'>,
  () => Promise<(config: JsonObject, area: string) => Iterable<string>>
> = {
  yaml: async () => (await import('./yaml.js')).yamlLines,
  env: async () => (await import('./env.js')).envLines,
  properties: async () => (await import('./properties.js')).propertyLines,
  'env-file': async () => (await import('./containers.js')).envFileLines,
  configmap: async () => (await import('./containers.js')).configMapLines,
};

/** The text of a file in that format. Throws `not_representable` if the format cannot hold the config. */
export async function render(
  config: JsonObject,
  format: OutputFormat,
  pause: Pause = NO_PAUSE,
  area = 'config',
): Promise<string> {
  if (format === 'json') return `${JSON.stringify(config, null, 2)}\n`;
  return spellOut((await LINES[format]())(config, area), pause, (line) => line);
}
