import { command } from '../command.js';
import { connect, read } from '../connect.js';
import * as flag from '../flags.js';

export const exportAreas = command({
  usage: 'export <dir>',
  summary: 'Bring a folder of area files up to date with the store.',
  flags: { format: flag.format('json', 'yaml'), prefix: flag.prefix, revision: flag.revision, json: flag.json },
  examples: ['export ./areas', 'export ./areas --format yaml --prefix orders-'],
  async run(context, dir) {
    const { prefix, revision } = context.flags;
    const areas = await read(context, connect(context).definitions({ prefix, revision }));
    const { writeAreas } = await import('../write-areas.js');
    const written = await writeAreas(context, areas, dir);
    context.terminal.result(
      written,
      written.changed.map((text) => ({ text })),
    );
    if (areas.length === 0) context.terminal.note('There is no area to export.');
    else if (written.changed.length === 0) context.terminal.note(`${dir} is up to date.`);
  },
});
