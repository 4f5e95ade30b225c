const WHOLE_DOLLARS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2 });

/** The prices and assumptions are good for two digits at best, and never for cents. */
export function estimate(dollars: number): string {
  if (dollars === 0) return '$0';
  return dollars < 1 ? '<$1' : `$${WHOLE_DOLLARS.format(Math.round(dollars))}`;
}
