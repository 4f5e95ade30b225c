import { describe, expect, test } from 'vitest';
import { imported, noteWith } from '../imported.js';

describe('Spring', () => {
  const on = (profile) => `---\nspring.config.activate.on-profile: ${profile}\n`;
  const repository = {
    'repo/application.yml': `port: 0\nlog.level: INFO\n${on('cloud')}log: {level: WARN}\n${on('debug')}log.level: DEBUG`,
    'repo/shop.yml': `\ufeffport: 80\nhosts: [a, b]\n${on('cloud')}port: 81\nhosts: [c]\n${on('debug')}trace: true`,
    'repo/LICENSE': 'text',
  };

  test('a repository gives an area for each file and for each profile', async () => {
    const { areas } = await imported(repository, 'repo');
    expect(areas).toEqual({
      application: { config: { port: 0, 'log.level': 'INFO' } },
      'application-cloud': { config: { log: { level: 'WARN' } } },
      'application-debug': { config: { 'log.level': 'DEBUG' } },
      shop: { config: { port: 80, hosts: ['a', 'b'] } },
      'shop-cloud': { config: { port: 81, hosts: ['c'] } },
      'shop-debug': { config: { trace: true } },
    });
  });

  test("the Spring route then answers in Spring's precedence", async () => {
    const { service } = await imported(repository, 'repo');
    const { propertySources } = await service.read('/spring/shop/cloud,debug');
    expect(propertySources[0].source).toEqual({ port: 81, 'log.level': 'DEBUG', 'hosts[0]': 'c', trace: true });
  });

  test("one app's resources take --name; its profile file wins over a document, and properties over YAML", async () => {
    const { areas } = await imported(
      {
        'app/application.yml': `a.b: yaml\nc: yaml\n${on('dev')}d: document\ne: document`,
        'app/application.properties': 'a.b=properties',
        'app/application-dev.properties': 'd=file',
      },
      'app --name shop',
    );
    expect(areas).toEqual({
      shop: { config: { c: 'yaml', a: { b: 'properties' } } },
      'shop-dev': { config: { d: 'file', e: 'document' } },
    });
  });

  test('a lone file takes lists of profiles and the older key, and names what it cannot take', async () => {
    const documents = `a: 1\n${on('"x, y"')}b: 2\n---\nspring: {profiles: old, name: n}\n---\nspring.config.activate.on-cloud-platform: kubernetes\nc: 3`;
    const { areas, notes } = await imported({ 'shop.yml': documents }, 'shop.yml');
    expect(areas).toEqual({
      shop: { config: { a: 1 } },
      'shop-old': { config: { spring: { name: 'n' } } },
      'shop-x': { config: { b: 2 } },
      'shop-y': { config: { b: 2 } },
    });
    expect(notes).toContainEqual(noteWith('Skipped shop.yml, document 4', '"c"'));
  });

  test('a repository with no application file combines its files in the same way', async () => {
    const { areas } = await imported(
      {
        'repo/shop.yml': `a: yaml\n${on('dev')}b: document\nc: document`,
        'repo/shop.properties': 'a=properties',
        'repo/shop-dev.yml': 'b: file',
      },
      'repo',
    );
    expect(areas).toEqual({
      shop: { config: { a: 'properties' } },
      'shop-dev': { config: { b: 'file', c: 'document' } },
    });
  });

  test('several services are named after their folders', async () => {
    const resources = (app) => ({ [`all/${app}/src/main/resources/application.yml`]: `name: ${app}` });
    const { areas } = await imported({ ...resources('cart'), ...resources('stock') }, 'all');
    expect(areas).toEqual({ cart: { config: { name: 'cart' } }, stock: { config: { name: 'stock' } } });
  });

  const served = async (service, path) => (await service.read(`/spring/${path}`)).propertySources[0].source;

  test.each([
    ['yml', 'db: {url: u, pool: 5}', 'db:', { db: '', 'db.url': 'u', 'db.pool': 5 }],
    ['properties', 'l.shop=WARN', 'l.shop.db=DEBUG', { 'l.shop': 'WARN', 'l.shop.db': 'DEBUG' }],
    ['yml', 'db.max-pool: 5\nl.root: INFO', 'db.maxPool: 9\nl.ROOT: WARN', { 'db.maxPool': 9, 'l.ROOT': 'WARN' }],
    ['properties', 'l=x\nm=1', 'l[]=a, b', { 'l[0]': 'a', 'l[1]': 'b', m: '1' }],
  ])('.%s %j under %j gives %j, as files and as documents', async (extension, lower, upper, expected) => {
    const mark = extension === 'yml' ? '---' : '#---';
    const { service } = await imported(
      {
        [`r/application.${extension}`]: lower,
        [`r/application-dev.${extension}`]: upper,
        [`r/shop.${extension}`]: `${lower}\n${mark}\n${upper}`,
      },
      'r',
    );
    expect(await served(service, 'other/dev')).toEqual(expected);
    expect(await served(service, 'shop/default')).toEqual(expected);
  });

  test.each([
    ['application-extra.yml', 'dev', ['extra,dev', 'dev,extra'], ['dev', 'extra']],
    ['application-dev.yml', 'dev', ['dev'], ['default']],
    ['application.yml', '"!test"', ['default', 'dev'], ['test', 'dev,test']],
    ['application.yml', '"a & !(b | c)"', ['a', 'a,d'], ['b', 'a,b', 'a,c']],
    ['application.yml', '"(a & b) | c, d"', ['b,a', 'c', 'd'], ['a', 'b']],
  ])('a document in %s on %s is served for %j, and not for %j', async (name, condition, active, inactive) => {
    const { service } = await imported({ [`app/${name}`]: `y: 0\n${on(condition)}x: 1` }, 'app --name shop');
    for (const profiles of active) expect((await served(service, `shop/${profiles}`)).x, profiles).toBe(1);
    for (const profiles of inactive) expect((await served(service, `shop/${profiles}`)).x, profiles).toBeUndefined();
  });

  test.each([
    ['spring.config.activate.on-profile', 'shop'],
    ['spring.profiles', 'dev'],
  ])("with %s, the app's own file and a shared document for dev give %s", async (key, winner) => {
    const { service } = await imported({ 'r/application.yml': `${key}: dev\nx: dev`, 'r/shop.yml': 'x: shop' }, 'r');
    expect([await served(service, 'shop/dev'), await served(service, 'other/dev')]).toEqual([
      { x: winner },
      { x: 'dev' },
    ]);
  });

  test.each(['app', 'app/application.yml'])('import %s reads values as Spring does', async (path) => {
    const yaml =
      'v: @project.version@\nl: [@a@-x]\nratio: 0.50\nssl: off\nmode: 010\nzip: 089\nmax: 1_000\nday: 2026-01-02';
    const { areas, notes } = await imported({ 'app/application.yml': yaml }, path);
    expect(areas.application.config).toEqual({
      v: '@project.version@',
      l: ['@a@-x'],
      ratio: 0.5,
      ssl: false,
      mode: 8,
      zip: '089',
      max: 1000,
      day: '2026-01-02',
    });
    expect(notes).toContainEqual(noteWith('v keeps its @…@ as text'));
  });

  test.each(['', '/src/main/resources'])(
    "one app's other files do not make it a config server (in %j)",
    async (inner) => {
      const { areas, service } = await imported(
        {
          [`all/one${inner}/application.properties`]: 'secret=one',
          [`all/one${inner}/db.properties`]: 'url=u',
          [`all/two${inner}/application.properties`]: 'name=two',
        },
        'all',
      );
      expect(Object.keys(areas)).toEqual(['one', 'one.db', 'two']);
      expect(await served(service, 'two/default')).toEqual({ name: 'two' });
    },
  );

  test("an app's folders make one area, and a config server's files keep their names beside it", async () => {
    const { areas } = await imported(
      {
        'all/cart/src/main/resources/application.yml': 'a: 1\nb: 1\nc: 1',
        'all/cart/src/main/resources/config/application.yml': 'b: 2\nc: 2',
        'all/cart/config/application.yml': 'c: 3',
        'all/shop/src/main/resources/application.yml': 'in: jar',
        'all/settings/application.yml': 'for: all',
        'all/settings/shop.yml': 'in: server',
      },
      'all',
    );
    expect(areas).toEqual({
      application: { config: { for: 'all' } },
      cart: { config: { a: 1, b: 2, c: 3 } },
      shop: { config: { in: 'server' } },
      'shop.packaged': { config: { in: 'jar' } },
    });
  });

  test.each([
    ['UTF-8', '# für\ncity=Köln\nsafe=K\\u00f6ln\nlong=a\\\n  é\nplain=1', '', '"city", "long"'],
    ['a byte-order mark, which Spring takes for part of the first key', '\ufeffa=1\ncity=K\\u00f6ln', '', '"a"'],
    ['a named code page', Buffer.from('city=K\xf6ln\nprice=5\x80', 'latin1'), '--encoding windows-1252', '"price"'],
    ['ISO-8859-1', Buffer.from('city=K\xf6ln\r\n', 'latin1'), '', undefined],
  ])('properties in %s: a note names just the keys that Spring Boot garbles', async (_, text, flags, keys) => {
    for (const path of ['app', 'app/application.properties']) {
      const { areas, notes } = await imported({ 'app/application.properties': text }, `${path} ${flags}`.trim());
      expect(areas.application.config.city).toBe('Köln');
      expect(notes.flatMap((note) => /garbles (.*?)\. /.exec(note)?.[1] ?? [])).toEqual(keys ? [keys] : []);
    }
  });

  test('importing again removes the area of a conditional document that has moved', async () => {
    const { write, ok, json } = await imported({ 'shop.yml': `a: 1\n${on('"!x"')}b: 1` }, 'shop.yml');
    write({ 'shop.yml': `a: 1\n${on('x')}b: 2\n${on('"!x"')}b: 3` });
    await ok('import shop.yml --yes');
    expect(await json('list')).toEqual(['shop', 'shop-doc3.on.not.x', 'shop-x']);
  });
});
