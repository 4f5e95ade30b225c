import { invalidParam } from '../base/problem.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../formats/render/render.js';
import { type ApiRequest, JSON_TYPE } from './exchange.js';
import { textParam } from './query.js';

export const MEDIA_TYPES: Record<OutputFormat, string> = {
  json: JSON_TYPE,
  yaml: 'application/yaml; charset=utf-8',
  env: 'text/x-env; charset=utf-8',
  properties: 'text/x-java-properties; charset=utf-8',
  'env-file': 'text/plain; charset=utf-8',
  configmap: 'application/yaml; charset=utf-8',
};

export function outputFormat(request: ApiRequest): OutputFormat {
  const asked = textParam(request, 'format');
  if (asked === undefined) return accepted(request.headers.get('accept'));
  const format = OUTPUT_FORMATS.find((format) => format === asked);
  if (!format) throw invalidParam('format', asked, `one of ${OUTPUT_FORMATS.join(', ')}`);
  return format;
}

/** The most wanted of the formats that `Accept` names, and JSON if it names none. */
function accepted(header: string | null): OutputFormat {
  if (!header || !/yaml|env|properties/i.test(header)) return 'json';
  const ranked = header
    .toLowerCase()
    .split(',')
    .flatMap((range) => {
      const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
      const format = type === '*/*' ? 'json' : OUTPUT_FORMATS.find((format) => type.endsWith(format));
      const quality = Number(parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1);
      return format && quality > 0 ? [{ format, rank: quality - (type === '*/*' ? 0.0001 : 0) }] : [];
    });
  return ranked.sort((a, b) => b.rank - a.rank)[0]?.format ?? 'json';
}
