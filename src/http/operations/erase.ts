import type { Json } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { readObject } from '../body.js';
import { type Handler, json } from '../exchange.js';
import { expectedRevision, revisionField, writeOptions } from '../write-options.js';

export const eraseText: Handler = async (context) => {
  const { request, store } = context;
  const body = await readObject(context);
  const text = textOf(body.text);
  const { message, dryRun = false } = writeOptions(request, body);
  if (message?.includes(text))
    throw new Problem('invalid_request', 'The message holds the text itself. Describe it instead.');
  const result = await store.erase(context, {
    text,
    from: Math.max(1, revisionField('from', body.from ?? 1)),
    message: message || (DEFAULT_MESSAGE.includes(text) ? '' : DEFAULT_MESSAGE),
    dryRun,
    expectRevision: expectedRevision(request, body),
  });
  return json(result, { snapshot: result });
};

const DEFAULT_MESSAGE = 'Erase a text from history';

/** No message here quotes it. */
function textOf(text: Json | undefined): string {
  const refuse = (reason: string): Problem => new Problem('invalid_request', `"text" ${reason}.`);
  if (typeof text !== 'string' || [...text].length < LIMITS.erasedLength) {
    throw refuse(
      `must be the text to erase, of at least ${LIMITS.erasedLength} characters, since a shorter one would be found in much else`,
    );
  }
  if (/^\*+$/.test(text)) throw refuse('is only asterisks, as an erased text is');
  if (/\p{Surrogate}/u.test(text)) throw refuse('holds half of a surrogate pair. Send it whole');
  return text;
}
