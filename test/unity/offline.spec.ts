import { describe, it } from 'vitest';
import { scenario } from './support.js';

describe('the codec', () => {
  const vectors = ['docs/binary-vectors.json'];
  it('writes and reads the values of the vectors', () => scenario('Vectors.Values', vectors));
  it('writes their updates', () => scenario('Vectors.Updates', vectors));
  it('reads their snapshots', () => scenario('Vectors.Snapshots', vectors));
  it('refuses the malformed ones, and recovers', () => scenario('Vectors.Malformed', vectors));
});

describe('JSON', () => {
  it.each(['pt-BR', 'tr-TR', 'sv-SE'])('carries typed values unharmed in %s', (locale) =>
    scenario('Typing.RoundTrip', [], {}, { locale }),
  );
  it('refuses what does not fit', () => scenario('Typing.Misfits'));
});

describe('against a scripted server, the client', () => {
  it('draws even motion from uneven arrivals', () => scenario('Scripted.Jitter'));
  it('draws a teleport or a long move as a jump', () => scenario('Scripted.Teleports'));
  it('draws on when the time stamp wraps', () => scenario('Scripted.StampWraps'));
  it('sends once a tick while moving, and not at rest', () => scenario('Scripted.SendRate'));
  it('copes with gaps in events, unknown codes and garbage', () => scenario('Scripted.Surprises'));
});
