import { describe, expect, test } from 'vitest';
import { workspace } from '../../cli/workspace.js';
import { imported, noteWith } from '../imported.js';

describe('.NET', () => {
  test('each project of a solution gives an area, and one for each environment', async () => {
    const { areas, notes } = await imported(
      {
        'src/Web/appsettings.json': '\ufeff{"Log": {"Microsoft.AspNetCore": "Warning"}\r\n// "Old": 1\r\n}',
        'src/Web/appsettings.Staging.json': { Log: { Default: 'Debug' } },
        'src/Web/bin/Debug/appsettings.json': { Stale: true },
        'src/Jobs/appsettings.Production.json': { Workers: 4 },
      },
      'src',
    );
    expect(areas).toEqual({
      Jobs: { config: {} },
      'Jobs-Production': { extend: 'Jobs', config: { Workers: 4 } },
      Web: { config: { Log: { 'Microsoft.AspNetCore': 'Warning' } } },
      'Web-Staging': { extend: 'Web', config: { Log: { Default: 'Debug' } } },
    });
    expect(notes).toEqual([noteWith('Skipped', 'bin')]);
  });

  const sinks = [
    { Name: 'a', Path: 'p' },
    { Name: 'b', Path: 'q' },
  ];
  test.each([
    [{ Db: { Host: 'a' } }, { db: { host: 'b' } }, { Db: { Host: 'b' } }, []],
    [{ Log: { Level: 1 } }, { 'log:Level': 2 }, { Log: { Level: 2 } }, []],
    [{ S: sinks }, { S: { 1: { Path: 'z' } } }, { S: [sinks[0], { Name: 'b', Path: 'z' }] }, ['array /S item by item']],
    [{ H: ['a', 'b', 'c'] }, { H: ['x'] }, { H: ['x', 'b', 'c'] }, ['array /H item by item']],
    [{ H: ['a'] }, { H: [] }, { H: ['a'] }, ['array /H item by item']],
    [{ H: ['a'] }, { H: ['b', 'c'] }, { H: ['b', 'c'] }, []],
    [{ H: ['a'] }, { 'H:5': 'f' }, { H: { 0: 'a', 5: 'f' } }, ['array /H item by item']],
    [{ Log: { Level: 1 } }, { Log: null }, { Log: { Level: 1 } }, ['/Log keeps its keys']],
    [{ Log: { Level: 1 } }, { Log: 'on' }, { Log: 'on', 'Log:Level': 1 }, ['/Log has both a value and keys']],
  ])('%j under %j gives %j', async (base, upper, expected, parts) => {
    const { notes, json } = await imported(
      { 'Web/appsettings.json': base, 'Web/appsettings.Staging.json': upper },
      'Web',
    );
    expect(await json('get Web-Staging')).toEqual(expected);
    expect(notes).toEqual(parts.map((text) => noteWith('appsettings.Staging.json', text)));
  });

  test.each(['Web', 'Web/appsettings.json'])('import %s keeps as text each number that would change', async (path) => {
    const text = '{"V": 1.0, "P": 0.1234567890123456789, "Id": 12345678901234567890, "E": 1e3, "N": [80, -0.5]}';
    const { json } = await imported({ 'Web/appsettings.json': text }, path);
    expect(await json('get Web')).toEqual({
      V: '1.0',
      P: '0.1234567890123456789',
      Id: '12345678901234567890',
      E: '1e3',
      N: [80, -0.5],
    });
  });

  test("an environment's file that is imported alone still fits the base beside it", async () => {
    const files = { 'Web/appsettings.json': { Hosts: ['a', 'b'] }, 'Web/appsettings.Staging.json': { hosts: ['x'] } };
    const { areas } = await imported(files, 'Web/appsettings.Staging.json');
    expect(areas).toEqual({ 'Web-Staging': { config: { Hosts: ['x', 'b'] } } });
  });

  test('a section may be given twice, and a value may not', async () => {
    const { areas } = await imported({ 'Web/appsettings.json': '{"A": {"x": 1}, "A": {"y": 2}}' }, 'Web');
    expect(areas.Web.config).toEqual({ A: { x: 1, y: 2 } });
    const { fails } = await workspace({ 'Web/appsettings.json': '{"A": {"x": 1},\n"a:X": 2}' });
    expect(await fails('import Web --yes')).toMatch(/line 2.*"a:X" is given twice/);
  });
});
