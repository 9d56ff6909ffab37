import { connect } from 'tickwarden/client';
import type game from './game.js';

const [number = '1', url = 'ws://127.0.0.1:4001'] = process.argv.slice(2);
const [name, password] = ['adder', 'an example password'];

const client = await connect<typeof game>(url);
try {
  await client.register(name, password).catch((error) => {
    if (error.code !== 'duplicated_user_name') throw error;
  });
  await client.logIn(name, password);
  console.log(`${number} + 2 = ${await client.call('add', Number(number))}`);
} finally {
  await client.logOut();
}
