import { quote } from '../base/problem.js';

const UNIT_MS: Record<string, number> = { h: 3_600_000, d: 86_400_000 };
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/;

/** A grant's `expires`, from a span such as `90d`, a date, or a time with its zone. */
export function expiryOf(text: string, now = Date.now()): string {
  const [, count, unit = ''] = /^(\d{1,5})([hd])$/.exec(text) ?? [];
  const time = count ? now + Number(count) * (UNIT_MS[unit] ?? 0) : timeOf(text);
  if (Number.isNaN(time)) {
    throw new Error(
      `--expires is ${quote(text)}. Give a span (90d, 12h), a date (2030-01-31) or a time with its zone (2030-01-31T18:00Z).`,
    );
  }
  if (time <= now) throw new Error(`--expires is ${quote(text)}, which is not in the future.`);
  return new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
}

function timeOf(text: string): number {
  const [, day = ''] = ISO_TIME.exec(text) ?? [];
  // Date takes 30 February for a day in March.
  return new Date(day).toJSON()?.startsWith(day) ? Date.parse(text) : Number.NaN;
}
