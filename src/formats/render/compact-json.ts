import { isObject, type Json, type JsonObject } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { mapPaced, type Pause } from '../../base/pause.js';

const KEYS_A_STEP = 2000;

/** `JSON.stringify` of a resolved config, with pauses if its layers hold more than one area may. */
export async function compactJson(config: JsonObject, layerBytes: number, pause: Pause): Promise<string> {
  if (layerBytes <= LIMITS.areaBytes) return JSON.stringify(config);
  return (await mapPaced(stretchesOf(config), pause, (stretch) => stretch)).join('');
}

function* stretchesOf(config: JsonObject): Generator<string> {
  const pieces: string[] = [];
  function* write(object: JsonObject): Generator<string> {
    let comma = '';
    pieces.push('{');
    for (const key of Object.keys(object)) {
      const value = object[key] as Json;
      // A list is never merged, so it is no larger than one area.
      pieces.push(`${comma}${JSON.stringify(key)}:${isObject(value) ? '' : JSON.stringify(value)}`);
      comma = ',';
      if (isObject(value)) yield* write(value);
      if (pieces.length >= KEYS_A_STEP) yield pieces.splice(0).join('');
    }
    pieces.push('}');
  }
  yield* write(config);
  yield pieces.join('');
}
