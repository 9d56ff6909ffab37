import { onTestFinished } from 'vitest';
import { type ClientOptions, connect } from '#src/client/node';
import { PASSWORD } from '../support/wire-client.js';

/** A client that is closed when the test ends. */
export async function open(server, options: ClientOptions = {}) {
  const client = await connect(server, options);
  onTestFinished(() => client.close());
  return client;
}

/** Connects, makes the account, and logs in. */
export async function join(server, name: string, options: ClientOptions = {}) {
  const client = await open(server, options);
  await client.register(name, PASSWORD);
  await client.logIn(name, PASSWORD);
  return client;
}

/** The arguments of the next such client event that matches. */
export function next(client, name: string, matches: (...args) => unknown = () => true) {
  return new Promise<unknown[]>((resolve) => {
    const stop = client.on(name, (...args) => {
      if (!matches(...args)) return;
      stop();
      resolve(args);
    });
  });
}

/** The first truthy result of `check`, which is tried after every snapshot. */
export async function until(client, check: () => unknown) {
  while (!check()) await next(client, 'tick');
  return check();
}

/** A list that grows by the arguments of every such client event. */
export function record(client, name: string) {
  const calls = [];
  client.on(name, (...args) => calls.push(args));
  return calls;
}
