import { app } from '@azure/functions';
import { fallbackTrigger, httpTrigger, reconcileTrigger, terminate } from '../src/host/function-app.js';
import { OPERATIONS } from '../src/http/handlers.js';

for (const [id, operation] of Object.entries(OPERATIONS)) {
  // The host takes an empty route for the function's name, so the fallback brings `/`.
  if (operation.route !== '') app.http(id, httpTrigger(operation));
}
// The host tries routes in the order of their functions' names, so this one must sort last.
app.http('zFallback', fallbackTrigger());
app.timer('reconcileTimer', reconcileTrigger());
app.hook.appTerminate(terminate);
