/** The parameters of Microsoft.TimeWindow, as far as the .NET and JavaScript libraries both take them and agree. */
import type { Json, JsonObject } from '../../base/json.js';
import { type Flaw, fields, flaw, listOf, must, oneOf } from './rules.js';

const DAY_MS = 86_400_000;
const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,7})?)?`;
const OFFSET = String.raw`[+-](?:0\d|1[0-3]):?[0-5]\d|[+-]14:?00`;
const ISO_8601 = new RegExp(String.raw`^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)T${CLOCK}(?:Z|${OFFSET})$`);
const RFC_1123 = new RegExp(
  String.raw`^(?:(?<weekday>\w+), )?(?<day>\d\d?) (?<month>[A-Za-z]+) (?<year>\d{4}) ${CLOCK} (?:GMT|${OFFSET})$`,
);

const isNamed = (given: string, name = ''): boolean => given === name || given === name.slice(0, 3);

/** JavaScript takes 30 February and a wrong day of the week, where .NET throws. With no zone, each uses its machine's. */
function isTime(value: Json): boolean {
  const parts = typeof value === 'string' && (ISO_8601.exec(value) ?? RFC_1123.exec(value))?.groups;
  if (!parts || Number.isNaN(Date.parse(value))) return false;
  const { year, month = '', day, weekday } = parts;
  const index = Number(month) - 1 >= 0 ? Number(month) - 1 : MONTHS.findIndex((name) => isNamed(month, name));
  const date = new Date(Date.UTC(Number(year), index, Number(day)));
  const exists = date.getUTCMonth() === index && date.getUTCFullYear() === Number(year);
  return exists && (weekday === undefined || isNamed(weekday, DAYS[date.getUTCDay()]));
}

const TIME = must('a real date with a time and a zone, such as "Wed, 01 May 2030 13:00:00 GMT"', isTime);
const COUNT = must('a whole number from 1', (n) => Number.isInteger(n) && Number(n) > 0 && Number(n) < 2 ** 31);
const DAY = oneOf(...DAYS);

const RECURRENCE = fields({
  Pattern: fields(
    { Type: oneOf('Daily', 'Weekly') },
    { Interval: COUNT, DaysOfWeek: listOf(DAY), FirstDayOfWeek: DAY },
  ),
  Range: fields({ Type: oneOf('NoEnd', 'EndDate', 'Numbered') }, { EndDate: TIME, NumberOfOccurrences: COUNT }),
});

interface Pattern {
  Type: string;
  Interval?: number;
  DaysOfWeek?: string[];
  FirstDayOfWeek?: string;
}

interface Window {
  Start?: string;
  End?: string;
  Recurrence?: { Pattern: Pattern; Range: { Type: string; EndDate?: string } };
}

export const TIME_WINDOW = fields({}, { Start: TIME, End: TIME, Recurrence: RECURRENCE }, windowFlaw);

function windowFlaw(window: JsonObject): Flaw | undefined {
  const { Start, End, Recurrence } = window as Window;
  if (!Recurrence) return Start || End ? undefined : flaw('must have a Start, an End or both');
  if (!Start || !End) return flaw('is required in a window that recurs', Start ? 'End' : 'Start');
  const { Pattern, Range } = Recurrence;
  const start = new Date(Start);
  const length = Date.parse(End) - start.getTime();
  if (length <= 0) return flaw('must be after Start', 'End');
  if (Range.Type === 'EndDate' && Range.EndDate && Date.parse(Range.EndDate) < start.getTime()) {
    return flaw('must not be before Start', 'Recurrence', 'Range', 'EndDate');
  }
  if (Pattern.Type === 'Weekly') {
    if (!/(?:Z|GMT|[+-]00:?00)$/.test(Start)) {
      return flaw('must be in GMT in a weekly window, since JavaScript counts its days so and .NET does not', 'Start');
    }
    if (!Pattern.DaysOfWeek?.includes(DAYS[start.getUTCDay()] ?? '')) {
      return flaw('must have the day of Start', 'Recurrence', 'Pattern', 'DaysOfWeek');
    }
    if (start.getUTCDay() === 0) {
      return flaw("must not be a Sunday in a weekly window, which JavaScript's library never repeats", 'Start');
    }
  }
  const fits = length <= Math.min(shortestGap(Pattern), 3649) * DAY_MS;
  return fits ? undefined : flaw('must not be after the next start of the window, nor ten years on', 'End');
}

/** In days, between two starts of the window. */
function shortestGap({ Type, Interval = 1, DaysOfWeek = [], FirstDayOfWeek = 'Sunday' }: Pattern): number {
  if (Type === 'Daily') return Interval;
  const days = [...new Set(DaysOfWeek)].map((day) => (DAYS.indexOf(day) - DAYS.indexOf(FirstDayOfWeek) + 7) % 7).sort();
  return Math.min(...days.map((day, at) => (days[at + 1] ?? (days[0] ?? 0) + 7 * Interval) - day));
}
