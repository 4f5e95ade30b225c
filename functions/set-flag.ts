import { app } from '@azure/functions';
import { httpTrigger } from '../src/host/function-app.js';
import { setFlag } from '../src/http/operations/write-flag.js';

app.http('setFlag', httpTrigger(setFlag));
