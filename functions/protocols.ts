import { app } from '@azure/functions';
import { httpTrigger } from '../src/host/function-app.js';
import { protocolOperations } from '../src/http/protocols/index.js';

app.http('getSpringConfig', httpTrigger(protocolOperations.getSpringConfig));
app.http('getKeyValues', httpTrigger(protocolOperations.getKeyValues));
app.http('getSnapshot', httpTrigger(protocolOperations.getSnapshot));
app.http('evaluateFlags', httpTrigger(protocolOperations.evaluateFlags));
app.http('evaluateFlagsAtRoot', httpTrigger(protocolOperations.evaluateFlagsAtRoot));
app.http('getFeatureFlags', httpTrigger(protocolOperations.getFeatureFlags));
