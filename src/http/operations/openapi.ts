import { type Handler, headersFor, JSON_TYPE } from '../exchange.js';

export const getOpenApi: Handler = async () => {
  const { DOCUMENT } = await import('../openapi/document.js');
  return { status: 200, headers: headersFor(JSON_TYPE), body: DOCUMENT };
};
