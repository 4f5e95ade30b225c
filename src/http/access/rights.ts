import type { Right } from '../../api/routes/route.js';
import { Problem } from '../../base/problem.js';
import type { Rights } from '../../store/caller.js';
import type { Context } from '../exchange.js';
import { nameParam, namesParam } from '../query.js';

/** Parsing would not change such a name, nor split it, so a warm read can do without. */
const PLAIN_NAME = /^[\w.-]+$/;

/** Each throws unless the caller has that right. */
export const REQUIRE: Record<Right, (context: Context) => void> = {
  none() {},
  grant() {},
  readSelected() {},
  read({ request, rights, operation }) {
    const sent = request.params.name ?? '';
    if (PLAIN_NAME.test(sent) && rights.canRead(sent)) return;
    const names = operation.parameters.includes('names') ? namesParam(request) : [nameParam(request)];
    for (const name of names) requireRead(rights, name);
  },
  write: ({ request, rights }) => requireWrite(rights, nameParam(request)),
  writeSome({ rights }) {
    if (!rights.canWriteSome) throw mayNotWrite(rights, 'any area');
  },
  writeAll: ({ rights }) => requireWrite(rights, '*'),
};

/** `stored` is the area's name where that may differ from the one asked for, which alone is told. */
export function requireRead(rights: Rights, area: string, stored = area): void {
  if (!rights.canRead(stored))
    throw new Problem('forbidden', `${rights.name} may not read ${area}. Ask for a wider grant.`);
}

export function requireWrite(rights: Rights, area: string): void {
  if (!rights.canWrite(area)) throw mayNotWrite(rights, area === '*' ? 'every area' : area);
}

function mayNotWrite({ name }: Rights, what: string): Problem {
  return new Problem(
    'forbidden',
    `${name} may not write ${what}. Ask for a grant with "write", or for dry runs "plan".`,
  );
}
