/**
 * Whether some seed shows a deliberate break. A search can take hundreds, so the one that is known to show it goes first.
 * A change that shuffles the histories then costs time, until the new seed is recorded, and fails nothing.
 */
export async function someSeed(known: number, most: number, shows: (seed: number) => Promise<boolean>) {
  if (await shows(known)) return true;
  for (let seed = 1; seed <= most; seed++) {
    if (seed === known || !(await shows(seed))) continue;
    console.info(`Seed ${known} no longer shows this break. Record seed ${seed}, to save the search.`);
    return true;
  }
  return false;
}
