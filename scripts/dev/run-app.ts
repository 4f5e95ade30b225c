/** Hosts the built Function App in the working folder, for a parent process: the tests and the benchmark. */
import { inspect } from 'node:util';
import { messageOf } from '../../src/base/problem.js';
import { hostApp } from './functions-host.js';

try {
  const onCrash = (error: unknown): void => void process.send?.({ crash: inspect(error) });
  const { url, functions, drain, fireTimer } = await hostApp(process.cwd(), Number(process.env.PORT ?? 0), onCrash);
  process.on('disconnect', () => process.exit());
  process.once('SIGTERM', () => void drain().then(() => process.exit()));
  process.on('message', async (timer: string) => {
    await fireTimer(timer);
    process.send?.('fired');
  });
  process.send?.({ url, functions: functions.map(({ name, trigger }) => ({ name, trigger })) });
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
