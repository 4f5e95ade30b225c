/** The shapes of other tools' protocols. */
import { list, object, ref, type Schema, TEXT } from './schemas.js';

const TEXT_OR_NULL: Schema = { type: ['string', 'null'] };
const NO_TAGS: Schema = { type: 'object', maxProperties: 0 };

export const PROTOCOL_SCHEMAS: Record<string, Schema> = {
  KeyValue: object({
    key: { ...TEXT, description: 'A path joined by `:`, or `.appconfig.featureflag/<id>`.' },
    label: { ...TEXT_OR_NULL, description: 'As it was asked for.' },
    value: TEXT_OR_NULL,
    content_type: {
      ...TEXT_OR_NULL,
      description: 'Null for a string. It marks JSON, a flag or a Key Vault reference.',
    },
    etag: TEXT,
    tags: NO_TAGS,
  }),
  KeyValueList: object({ items: list(ref('KeyValue'), 'All of them, in one page.'), etag: TEXT }),
  Snapshot: object({
    name: TEXT,
    status: { ...TEXT, const: 'ready' },
    filters: list(object({ key: TEXT })),
    composition_type: { ...TEXT, const: 'key' },
    tags: NO_TAGS,
    etag: TEXT,
  }),
  EvaluationRequest: {
    type: 'object',
    properties: {
      context: {
        type: 'object',
        properties: { targetingKey: { ...TEXT, description: "The user's id." }, groups: list(TEXT) },
        additionalProperties: true,
      },
    },
  },
  FlagEvaluation: object(
    {
      key: TEXT,
      value: { description: "The variant's value if it has one, and otherwise whether the flag is on." },
      reason: { ...TEXT, enum: ['STATIC', 'TARGETING_MATCH', 'SPLIT'] },
      metadata: object({ enabled: { type: 'boolean' } }),
    },
    { variant: { ...TEXT, description: '`on` or `off` for a flag that has no variants.' } },
  ),
  FlagEvaluations: object({ flags: list({ oneOf: [ref('FlagEvaluation'), ref('FlagFailure')] }) }),
  FlagFailure: object(
    {
      errorCode: {
        ...TEXT,
        enum: ['FLAG_NOT_FOUND', 'PARSE_ERROR', 'TARGETING_KEY_MISSING', 'INVALID_CONTEXT', 'GENERAL'],
      },
      errorDetails: TEXT,
    },
    {
      key: TEXT,
      code: { ...TEXT, description: "A problem's code, where the whole request failed." },
      detail: { ...TEXT, description: 'The same as `errorDetails`.' },
    },
  ),
};
