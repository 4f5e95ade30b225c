import type { ExplainedValue } from '../../api/types.js';
import { diffResolved } from '../../areas/flags/by-id.js';
import type { Json, JsonObject } from '../../base/json.js';
import { quote } from '../../base/problem.js';
import { command } from '../command.js';
import { connect, read } from '../connect.js';
import * as flag from '../flags.js';
import { differenceLines } from '../output/change-lines.js';
import { maskMarked } from '../output/masking.js';
import type { Line } from '../output/terminal.js';
import { pathText, valueLine, valueText } from '../output/values.js';

interface Side {
  name: string;
  config: JsonObject;
  revision: number | undefined;
}

export const list = command({
  usage: 'list',
  summary: 'List the names of the areas.',
  flags: { prefix: flag.prefix, revision: flag.revision, json: flag.json },
  examples: ['list', 'list --prefix orders-'],
  async run(context) {
    const { prefix, revision } = context.flags;
    const names = await read(context, connect(context).list({ prefix, revision }));
    context.terminal.result(
      names,
      names.map((text) => ({ text })),
    );
  },
});

export const explain = command({
  usage: 'explain <name>',
  summary: 'Show each value with its layer, and what it overrides.',
  flags: { revision: flag.revision, json: flag.json },
  examples: ['explain orders-prod'],
  async run(context, name) {
    const explanation = await read(context, connect(context).explain(name, { revision: context.flags.revision }));
    maskMarked(context, explanation.values);
    context.terminal.result(explanation, [
      { text: `Layers, winner first: ${explanation.layers.join(', ')}`, tone: 'strong' },
      ...explanation.values.flatMap(explainedLines),
    ]);
  },
});

export const compare = command({
  usage: 'diff <a> <b>',
  summary: 'Compare two resolved configs. Either may be NAME@REVISION.',
  flags: { json: flag.json },
  examples: ['diff orders-staging orders-prod', 'diff orders-prod@3 orders-prod'],
  async run(context, a, b) {
    const client = connect(context);
    const side = async (text: string): Promise<Side> => {
      const [, name, at] = /^([^@]*)(?:@(\d+))?$/.exec(text) ?? [];
      if (name === undefined) throw new Error(`${quote(text)} is not NAME or NAME@REVISION, as in orders@3.`);
      const call = client.get(name, { revision: at === undefined ? undefined : Number(at) });
      return { name, config: await read(context, call), revision: (await call.answer()).revision };
    };
    const sides = [await side(a), await side(b)] as const;
    const differences = diffResolved(sides[0].config, sides[1].config);
    if (differences.length > 0 && !context.flags.json && !context.flags.showSecrets) {
      // A config has no room for marks, so they come with its explanation.
      const explained = Promise.all(sides.map(({ name, revision }) => client.explain(name, { revision })));
      const marked = await explained.then((both) => both.flatMap(({ values }) => values)).catch(() => undefined);
      maskMarked({ ...context, serviceMarks: marked && context.serviceMarks }, marked ?? differences);
    }
    context.terminal.result(differences, differenceLines(differences));
    if (differences.length === 0) context.terminal.note('No differences.');
  },
});

export const whoami = command({
  usage: 'whoami',
  summary: 'Show the name and the rights of the key in use.',
  flags: { json: flag.json },
  examples: ['whoami'],
  async run(context) {
    const caller = await read(context, connect(context).whoami());
    const rights = (['read', 'plan', 'write'] as const).filter((right) => caller[right].length > 0);
    context.terminal.result(caller, [
      { text: caller.name, tone: 'strong' },
      ...rights.map((right) => ({ text: `    may ${right} ${caller[right].join(', ')}` })),
    ]);
  },
});

function explainedLines({ path, value, from, expandedFrom, overrides }: ExplainedValue): Line[] {
  const detail = (lead: string, shown: Json, tail = ''): Line =>
    valueLine((show) => `    ${lead} ${valueText(show, path, shown)}${tail}`, 'faint');
  return [
    valueLine((show) => `${pathText(path)} = ${valueText(show, path, value)}  from ${from}`),
    ...(expandedFrom === undefined ? [] : [detail('expanded from', expandedFrom)]),
    ...overrides.map((lower) => detail('overrides', lower.value, ` of ${lower.area}`)),
  ];
}
