import type { JsonObject } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import { envName } from '../../formats/render/flatten.js';
import { isCarrier, renamedKeys } from '../../formats/render/variables.js';
import { describePath } from '../../formats/source-text.js';
import type { Context } from '../command.js';
import { plural } from './terminal.js';

/** `way` is an output format, or `run`. */
export function warnOfRenamedKeys({ terminal }: Context, config: JsonObject, way: string): void {
  const [first, ...others] = isCarrier(way) ? renamedKeys(config, way) : [];
  if (!first) return;
  const more = others.length > 0 ? ` The same holds for ${plural(others.length, 'more key')}.` : '';
  const advice =
    way === 'env' ? 'env-file, configmap and "concentrate run" keep dots and hyphens' : 'Rename it, or use JSON';
  terminal.warn(
    `${describePath(first)} is set only as ${quote(envName(first))}, where an app that looks for the key as written, as .NET does, will not find it.${more} ${advice}.`,
  );
}
