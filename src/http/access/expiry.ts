import { Problem } from '../../base/problem.js';

const TIME = /^(\d{4}-\d\d-\d\d)T(?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d)$/;

/** An ISO 8601 time in milliseconds. It needs a zone, or it would mean another moment on each machine. */
export function expiryOf(text: string): number | undefined {
  const day = TIME.exec(text)?.[1];
  const time = Date.parse(text);
  if (day === undefined || Number.isNaN(time)) return undefined;
  // `Date` takes 30 February for a day in March.
  return new Date(day).toISOString().startsWith(day) ? time : undefined;
}

/** When a grant stops holding. One whose time cannot be read never held. */
export function endOf({ expires }: { expires?: string | undefined }): number {
  return expires === undefined ? Number.POSITIVE_INFINITY : (expiryOf(expires) ?? 0);
}

export function expired(name: string, end: number): Problem {
  const time = new Date(end).toISOString().replace('.000', '');
  return new Problem('unauthorized', `The grant of ${name} expired at ${time}. Ask for a new one.`);
}
