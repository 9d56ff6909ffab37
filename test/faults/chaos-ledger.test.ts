import { expect, it } from 'vitest';
import { Ledger, recordApplied } from '../../chaos/ledger.js';

function audited(codes: (string | undefined)[], applied: number[]) {
  const ledger = new Ledger();
  for (const code of codes) {
    const message = ledger.sent('ann');
    if (code) ledger.answered('ann', message, code);
  }
  const runs = [];
  for (const message of applied) recordApplied(runs, message);
  ledger.audit('ann', runs);
  return ledger;
}

const faultsOf = ({ totals }) => Object.keys(totals).filter((name) => totals[name] > 0);

it('the chaos ledger balances when exactly the acknowledged messages were applied', () => {
  expect(audited(['ok', 'channel_crashed', 'not_saved_yet', 'ok'], [0, 2, 3]).balanced).toBe(true);
});

it.each([
  ['acknowledged messages lost', ['ok', 'ok'], [1]],
  ['messages applied twice', ['ok', 'ok'], [0, 1, 1]],
  ['refused messages applied', ['channel_crashed'], [0]],
  ['messages never answered', [undefined], []],
])('the chaos ledger notices %s', (fault, codes, applied) => {
  const ledger = audited(codes, applied);
  expect([ledger.balanced, faultsOf(ledger)]).toEqual([false, [fault]]);
});

it('the chaos ledger notices drops, and snapshots that are incomplete or do not rise', () => {
  const ledger = new Ledger();
  ledger.snapshot('ann', 5, true);
  ledger.snapshot('ann', 5, false);
  ledger.dropped();
  expect(faultsOf(ledger)).toEqual([
    'connections dropped',
    'snapshots that lacked an entity',
    'snapshots that did not rise',
  ]);
});
