import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { join, until } from '../client/support.js';
import { createCertificate } from '../support/certificate.js';
import { startProxy } from '../support/proxy.js';
import { scratchFolder } from '../support/server.js';
import { scenario, startChopper, startGame } from './support.js';

describe.each(['tcp', 'ws'])('over %s, the client', (scheme) => {
  it('plays a whole session', async () => {
    const { urls } = await startGame({ channelCount: 2 });
    await scenario('Playing.WholeSession', [urls[scheme]]);
  });

  it('plays it when bytes come late and in pieces', async () => {
    const { urls } = await startGame({ channelCount: 2 });
    await scenario('Playing.WholeSession', [await startChopper(urls[scheme])]);
  });

  it('plays it with TLS, if the system trusts the certificate', async () => {
    const { settings } = await createCertificate();
    const { urls } = await startGame({ channelCount: 2, ...settings });
    // Mono keeps a user's trusted certificates in this folder.
    const env = { XDG_CONFIG_HOME: await scratchFolder() };
    execFileSync('cert-sync', ['--user', settings.tlsCert], { env: { ...process.env, ...env } });
    const url = urls[scheme].replace(
      /.*:(?=\d)/,
      `${{ tcp: 'tls', ws: 'wss' }[scheme]}://localhost:`,
    );
    await scenario('Playing.WholeSession', [url], {}, { env });
  });

  it('resumes a dropped connection, with each event once', async () => {
    const { urls } = await startGame();
    const proxy = await startProxy(urls[scheme]);
    const bob = await join(urls.tcp, 'bob');
    const say = (n) => bob.call('say', n);
    await scenario('Faults.DroppedConnection', [proxy.url], { ...proxy, say });
  });

  it('notices a dead socket in its first frame back, and takes over from it', async () => {
    const proxy = await startProxy((await startGame()).urls[scheme]);
    await scenario('Faults.DeadOnReturn', [proxy.url], proxy);
  });

  it('stays away after a kick', async () => {
    await scenario('Faults.Kicked', [(await startGame()).urls[scheme]]);
  });

  it('plays beside a classic client and a TypeScript client, and leaves at once', async () => {
    const game = await startGame({ resumeGrace: 600_000 });
    const classic = await game.join('classic');
    const typed = await join(game.urls.ws, 'typed');
    await scenario('Playing.BesideOthers', [game.urls[scheme]], {
      async meet(id) {
        expect((await classic.sees())[id]).toEqual({ x: -2.25, y: 0, z: 0 });
        await until(typed, () => typed.entities.get(id)?.position.x === -2.25);
        expect(typed.entities.get(id)).toMatchObject({
          kind: 'hero',
          components: { Health: { Points: '10' } },
        });
        const elf = await typed.spawn({ kind: 'elf', position: { x: 4.25, y: 0, z: 0 } });
        return [await classic.spawn(0.5, 1, -3), elf.id];
      },
      gone: (id) => classic.sees((seen) => !seen[id]),
    });
  });
});

it('refuses an unknown certificate, unless it is pinned', async () => {
  const { settings, ca } = await createCertificate();
  const { server } = await startGame(settings);
  const fingerprint = () => new X509Certificate(ca).fingerprint.replaceAll(':', '');
  await scenario('Playing.Certificates', [server.ports.tcp], { fingerprint });
});

it('runs callbacks only in Tick, on its thread, and survives their throws', async () => {
  const game = await startGame();
  const bob = await game.join('bob');
  await scenario('Playing.Callbacks', [game.urls.tcp], { ticks: (count) => bob.ticks(count) });
});

it('plays on through a restart and a crash of its channel', async () => {
  const { urls, admin } = await startGame();
  await scenario('Faults.ChannelRestart', [urls.tcp], {
    async restart() {
      expect((await admin('POST', '/api/channels/1/restart')).status).toBe(200);
    },
  });
});

it("tries a name's next address when the first does not answer", async () => {
  await scenario('Faults.SilentAddress', [(await startGame()).server.ports.tcp]);
});

it('gives up on a server that stays away', async () => {
  const proxy = await startProxy((await startGame()).urls.tcp);
  await scenario('Faults.GivingUp', [proxy.url], proxy);
});
