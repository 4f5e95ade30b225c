import type { Operation } from '../exchange.js';
import { protocolOperations } from '../protocols/index.js';
import { getConsole, redirectToConsole } from './console.js';
import { eraseText } from './erase.js';
import { getAreaHistory, getHistory, getRevision } from './history.js';
import { getOpenApi } from './openapi.js';
import { explainArea, getArea, getDefinition } from './read-area.js';
import { getGraph, getHealth, listAreas, listDefinitions, searchAreas, whoami } from './read-store.js';
import { createArea, patchArea, removeArea, renameArea, replaceArea, rollbackArea } from './write-area.js';
import { setFlag } from './write-flag.js';
import { applyChanges, reconcileStore, revertRevision, rollbackStore } from './write-store.js';

/** Every operation, by the name of its trigger. No two overlap in both route and method. */
export const operations = {
  getArea,
  listAreas,
  createArea,
  replaceArea,
  patchArea,
  removeArea,
  getDefinition,
  explainArea,
  getAreaHistory,
  rollbackArea,
  renameArea,
  setFlag,
  searchAreas,
  listDefinitions,
  getGraph,
  getHistory,
  getRevision,
  applyChanges,
  rollbackStore,
  revertRevision,
  eraseText,
  reconcileStore,
  ...protocolOperations,
  whoami,
  getHealth,
  getConsole,
  redirectToConsole,
  getOpenApi,
} satisfies Record<string, Operation>;
