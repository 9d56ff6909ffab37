import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import selfsigned from 'selfsigned';
import { scratchFolder } from './server.js';

/** A new self-signed certificate for 127.0.0.1 and localhost: its settings, and its PEM as `ca`. */
export async function createCertificate() {
  const altNames = [
    { type: 7, ip: '127.0.0.1' },
    { type: 2, value: 'localhost' },
  ];
  const pems = selfsigned.generate([{ name: 'commonName', value: 'localhost' }], {
    keySize: 2048,
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  const folder = await scratchFolder();
  const settings = { tlsCert: join(folder, 'cert.pem'), tlsKey: join(folder, 'key.pem') };
  await writeFile(settings.tlsCert, pems.cert);
  await writeFile(settings.tlsKey, pems.private);
  return { settings, ca: pems.cert };
}
