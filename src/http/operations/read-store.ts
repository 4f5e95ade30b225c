import type { GraphNode } from '../../api/types.js';
import { mapPaced } from '../../base/pause.js';
import { isProblem, Problem } from '../../base/problem.js';
import { unavailable } from '../../providers/provider.js';
import type { Row } from '../../store/journal/snapshot.js';
import { pacer } from '../../store/pace.js';
import type { View } from '../../store/reading/tracker.js';
import { type Context, type Handler, headersFor, JSON_TYPE, json } from '../exchange.js';
import { integerParam, requestedView, textParam } from '../query.js';
import { marked } from './marked.js';

const MATCHES = 200;
const MAX_MATCHES = 1000;
const MAX_SEARCH_LENGTH = 500;

async function visibleRows(context: Context): Promise<{ view: View; rows: Row[] }> {
  const prefix = textParam(context.request, 'prefix')?.normalize('NFC') ?? '';
  const view = await requestedView(context);
  return {
    view,
    rows: view.snapshot.rows().filter(({ name }) => name.startsWith(prefix) && context.rights.canRead(name)),
  };
}

export const listAreas: Handler = async (context) => {
  const { view, rows } = await visibleRows(context);
  return json(
    rows.map(({ name }) => name),
    view,
  );
};

export const listDefinitions: Handler = async (context) => {
  const { view, rows } = await visibleRows(context);
  const { documents, clock } = context.store;
  const parts: Buffer[] = [];
  // Parsed, a store is many times its size, so only a few areas are held that way at a time.
  for await (const areas of documents.inBatches(rows)) {
    const text = await mapPaced(areas, pacer(clock), (area) => JSON.stringify(area));
    parts.push(Buffer.from(`${parts.length > 0 ? ',' : ''}${text.join(',')}`));
  }
  const body = Buffer.concat([Buffer.from('['), ...parts, Buffer.from(']')]);
  return { status: 200, headers: headersFor(JSON_TYPE, view), body };
};

export const getGraph: Handler = async (context) => {
  const { view, rows } = await visibleRows(context);
  const descriptions = new Map<string, string | undefined>();
  for await (const wordy of context.store.documents.inBatches(rows.filter(({ description }) => description === true))) {
    for (const { area, description } of wordy) descriptions.set(area, description);
  }
  const nodes = rows.map(
    ({ name, parents, template, description }): GraphNode => ({
      area: name,
      parents: [...parents],
      template,
      description: description === true ? descriptions.get(name) : description,
    }),
  );
  return json(nodes, view);
};

export const searchAreas: Handler = async (context) => {
  const { request, store } = context;
  const text = textParam(request, 'q') ?? '';
  if (text === '' || text.length > MAX_SEARCH_LENGTH) {
    throw new Problem('invalid_request', `?q= must be the text to look for, of 1 to ${MAX_SEARCH_LENGTH} characters.`);
  }
  const limit = integerParam(request, 'limit', 1, MAX_MATCHES) ?? MATCHES;
  const [{ view, rows }, { search }] = await Promise.all([
    visibleRows(context),
    import('../../store/reading/search.js'),
  ]);
  return marked(json(await store.scan(() => search(store, view.snapshot, rows, text, limit)), view));
};

export const whoami: Handler = ({ rights: { name, patterns } }) => json({ name, ...patterns });

export const getHealth: Handler = async ({ store, log }) => {
  const view = await store.view(log).catch((error: unknown) => {
    // The cause may name a file and a key, and anybody may ask here.
    if (!isProblem(error, 'storage_unavailable')) throw error;
    throw unavailable('a request with credentials gets the cause.', error.cause);
  });
  const status = view.staleSeconds === undefined ? 'ok' : 'stale';
  return json({ status, detail: store.journalProblem?.message }, view);
};
