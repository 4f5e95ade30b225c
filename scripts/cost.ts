/** Prints the table of costs in docs/evaluating.md, and the storage calls that it rests on. */
import { type Calls, loadOf, monthlyBill } from './cost/bill.js';
import { AREAS, countPolling, countUpkeep } from './cost/count-calls.js';
import { estimate } from './cost/estimate.js';
import { startAzurite } from './dev/azurite.js';

const CLIENTS = [10, 1000, 100_000];
const INTERVAL_SECONDS = [30, 300];

function printTable(heads: string[], rows: (string | number)[][]): void {
  const lines = [heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}

const azurite = await startAzurite();
try {
  const upkeep = await countUpkeep(azurite.connectionString);
  const rows = [];
  for (const interval of INTERVAL_SECONDS) {
    for (const clients of CLIENTS) {
      const load = loadOf(clients, interval);
      const activity = await countPolling(azurite.connectionString, load.pollsPerSecond / load.instances);
      const { dollars } = monthlyBill(load, activity, upkeep);
      rows.push([
        clients.toLocaleString('en-US'),
        `${interval} s`,
        load.instances,
        ...[dollars.time, dollars.executions, dollars.storage].map(estimate),
        `**${estimate(dollars.total)}**`,
      ]);
    }
  }
  printTable(['clients', 'poll every', 'instances', 'for time', 'for executions', 'for storage', 'a month'], rows);

  const events: [string, Calls][] = [
    ["A new instance's first read, of an area with three layers", upkeep.coldRead],
    ['A write to one area, on a warm instance', upkeep.write],
    ['The next read of that area on another instance', upkeep.catchUp],
    [`The timer's run on ${AREAS} areas, on a new instance`, upkeep.reconcile],
  ];
  printTable(
    ['event', 'reads', 'writes', 'listings'],
    events.map(([event, { reads, writes, lists }]) => [event, reads, writes, lists]),
  );
} finally {
  await azurite.stop();
}
