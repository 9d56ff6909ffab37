import { createInterface } from 'node:readline';
import { ClientError, connect } from 'tickwarden/client';
import type game from './game.js';
import { DIRECTIONS, MAP, SYMBOLS, toCell } from './map.js';

const [name = 'wanderer', url = 'ws://127.0.0.1:4001'] = process.argv.slice(2);
const password = 'an example password';
const HELP = `Type ${DIRECTIONS.join(', ')}, take, look, or say TEXT.`;

const client = await connect<typeof game>(url);
// Another player's text must not reach the terminal as control codes.
client.subscribe('chat', ({ from, text }) =>
  console.log(`${from}: ${text}`.replace(/\p{Cc}/gu, ' ')),
);
client.subscribe('location', ({ x, y }) => console.log(`You are still at ${x},${y}.`));
client.on('channel', ({ id }) => console.log(`You are in channel ${id}.`));
client.on('state', (state, why) => console.log(why ? `${state}: ${why.reason}` : state));

await client.register(name, password).catch((error) => {
  if (error.code !== 'duplicated_user_name') throw error;
});
await client.logIn(name, password);
console.log(HELP);

for await (const line of createInterface(process.stdin)) {
  try {
    await obey(line.trim());
  } catch (error) {
    if (!(error instanceof ClientError)) throw error;
    console.log(`No: ${error.message}`);
  }
}
await client.logOut();

async function obey(command: string): Promise<void> {
  const direction = DIRECTIONS.find((each) => each === command);
  if (direction) {
    const { x, y } = await client.call('walk', direction);
    console.log(`You are at ${x},${y}.`);
  } else if (command === 'take') console.log(`Coins: ${await client.call('take')}`);
  else if (command === 'look') console.log(draw());
  else if (command.startsWith('say ')) client.send('say', command.slice(4));
  else console.log(HELP);
}

/** All that it shows comes from the server's entities. Later kinds cover earlier ones. */
function draw(): string {
  const rows = MAP.map((row) => [...row].fill('.'));
  for (const [kind, symbol] of Object.entries(SYMBOLS)) {
    for (const entity of client.entities.values()) {
      const { x, y } = toCell(entity);
      if (entity.kind === kind) rows[y][x] = symbol;
    }
  }
  return rows.map((row) => row.join('')).join('\n');
}
