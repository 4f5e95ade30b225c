import { expect, it } from 'vitest';
import { isSlip, spellingOf } from '../../../src/areas/typos/slip.js';
import { inProcess } from '../../support/api.js';

const pairs = (text) =>
  text
    .trim()
    .split(/\s+/)
    .map((pair) => pair.split('~'));

it.each(
  pairs(`
    pol~pool poool~pool poll~pool prot~port ulr~url timout~timeout timeuot~timeout timeoutt~timeout retires~retries
    loglevel~logLevel LogLevel~logLevel log_level~logLevel maxConections~maxConnections enable~enabled
    databse~database hots1~host1 passwird~password onnection~connection größee~größe`),
)('%s is a slip for %s', (typed, meant) => {
  expect(isSlip(spellingOf(typed), spellingOf(meant))).toBe(true);
});

it.each(
  pairs(`
    host1~host2 host2~host host10~host1 ipv6~ipv4 eastus2~eastus v1_1~v11 min~max minSize~maxSize maxIdle~minIdle
    host~port post~port get~set eu~us en~es de~dk x~y shardA~shardB node~mode sync~async oauth~auth mtls~tls
    https~http httpsPort~httpPort rediss~redis ready~read state~stage site~size rule~role uat~sat ttl~tls
    timeoutS~timeoutMs sasl~ssl mssql~mysql east~west
    pollSize~poolSize servera~serverb mqtts~mqtt county~country chatUrl~chartUrl _~- 名前~名字`),
)('%s is none for %s, nor the other way round', (one, other) => {
  expect([isSlip(spellingOf(one), spellingOf(other)), isSlip(spellingOf(other), spellingOf(one))]).toEqual([
    false,
    false,
  ]);
});

const BASE = {
  area: 'base',
  config: { db: { pool: 5, host: 'a' }, retries: 1, '/api/user': 1 },
  flags: { newCheckout: { enabled: false, description: 'New' } },
  schema: {
    $defs: { mail: { properties: { sender: { type: 'string' } } } },
    properties: {
      mail: { $ref: '#/$defs/mail' },
      queues: { additionalProperties: { anyOf: [{ properties: { durable: {} } }] } },
    },
  },
};

async function typos(call, method, path, body) {
  const { warnings = [] } = await call.ok(method, path, body);
  return warnings.filter(({ code }) => code === 'possible_typo').map(({ path, suggestion }) => `${path} ${suggestion}`);
}

it.each([
  [{ config: { db: { pol: 1 } } }, ['/db/pol /db/pool']],
  [{ config: { retires: 1, mail: { sendr: 'a' } } }, ['/retires /retries', '/mail/sendr /mail/sender']],
  [{ config: { queues: { a: { durabel: true } } } }, ['/queues/a/durabel /queues/a/durable']],
  [
    { flags: { newChekout: true } },
    ['/feature_management/feature_flags/newChekout /feature_management/feature_flags/newCheckout'],
  ],
  [{ config: { pol: 1, db: { retires: 1 } } }, []],
  [{ config: { '/api/users': 2 } }, []],
  [{ config: { db: { hosts: ['a', 'b'] } } }, []],
  [{ config: { db: { pool: 1, poll: 2 } } }, []],
  [{ config: { db: { pol: 1 } }, schema: { properties: { db: { required: ['pol'] } } } }, []],
  [JSON.parse('{"config": {"__proto__": {"constructr": 1}}}'), []],
])('a child with %j is warned of %j', async (child, expected) => {
  const call = inProcess();
  await call.set(BASE);
  expect(await typos(call, 'POST', '/areas?report=true', { area: 'app', extend: 'base', ...child })).toEqual(expected);
});

it('warns of a slip beside an override, and only in the write that makes it', async () => {
  const call = inProcess();
  await call.set(BASE, { area: 'app', extend: 'base', config: { db: { pool: 9 } } });
  expect((await call.ok('PATCH', '/areas/app?report=true', { db: { pol: 20 } })).warnings).toMatchObject([
    { area: 'app', message: 'app: "/db/pol" is a new key. Did you mean "pool"?' },
  ]);
  expect(await typos(call, 'PATCH', '/areas/app?report=true', { db: { pol: 21 } })).toEqual([]);
  expect(await typos(call, 'POST', '/areas', { area: 'child', extend: 'app', config: { db: { pol: 1 } } })).toEqual([]);
  expect(await typos(call, 'POST', '/areas/app/rename', { to: 'shop' })).toEqual([]);
});

it('suggests to a narrow key only what it could read', async () => {
  const grants = [
    { name: 'admin', key: 'admin', write: ['*'] },
    { name: 'team', key: 'team', write: ['app'] },
  ];
  const service = inProcess({ grants });
  await service.as('admin').set(BASE, { area: 'app', extend: 'base', unset: ['/retries'] });
  const patch = { retires: 1, mail: { sendr: 'a' }, db: { pol: 1 } };
  expect(await typos(service.as('team'), 'PATCH', '/areas/app?dryRun=true', patch)).toEqual(['/db/pol /db/pool']);
});
