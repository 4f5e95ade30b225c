import { driftAdvice } from '../../api/drift-advice.js';
import { command } from '../command.js';
import { connect } from '../connect.js';
import * as flag from '../flags.js';
import { driftLines } from '../output/drift-lines.js';
import { fenced } from '../output/markdown.js';
import { plural } from '../output/terminal.js';
import { findDrift } from '../plan/find-drift.js';

/** GitHub refuses a pull request's text of more than 65,536 characters. */
const MARKDOWN_ROOM = 60_000;

export const drift = command({
  usage: 'drift <path>',
  summary: "List the areas that others have changed since a manager's files were applied.",
  flags: {
    manager: flag.text('--manager <name>', 'the name that these files are applied under').makeOptionMandatory(),
    prefix: flag.prefix,
    encoding: flag.encoding,
    format: flag.format('text', 'markdown'),
    json: flag.jsonOrFormat,
  },
  examples: ['drift ./areas --manager platform   # exits 2 if anything has drifted'],
  async run(context, path) {
    const { flags, terminal } = context;
    const drifted = await findDrift(context, connect(context), path, String(flags.manager));
    const lead = drifted.length === 0 ? 'Nothing has drifted.' : `Drift in ${plural(drifted.length, 'area')}:`;
    const lines = driftLines(drifted, ', and an export replaces that edit.');
    if (flags.format === 'markdown') {
      const list = lines.length > 0 ? `\n${fenced(lines.map(terminal.textOf), 'text', MARKDOWN_ROOM, 'drift')}` : '';
      terminal.document(`### Concentrate drift\n\n${lead}\n${list}`);
    } else {
      terminal.result({ drifted }, [{ text: lead, tone: 'strong' }, ...lines]);
      if (!flags.json) terminal.notes(driftAdvice(drifted).map((text) => ({ text })));
    }
    return drifted.length > 0 ? 2 : 0;
  },
});
