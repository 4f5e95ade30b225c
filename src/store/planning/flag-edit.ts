import { type FlagEdit, withFlagEdit } from '../../areas/flags/edit-flag.js';
import { areaNotFound } from '../../areas/layers.js';
import { parseArea } from '../../areas/parse-area.js';
import { pacer } from '../pace.js';
import type { Store } from '../store.js';
import type { Intent } from './plan.js';

export function flagEdit({ documents, mode, clock }: Store, name: string, edit: FlagEdit): Intent {
  return async (snapshot) => {
    if (!snapshot.row(name)) throw areaNotFound(name);
    const layers = await documents.loadIfRoom(snapshot.layersOf(name, snapshot.layering(mode)));
    return [{ name, area: parseArea(await withFlagEdit(layers, edit, mode, pacer(clock))), cautious: true }];
  };
}
