import { useEffect, useState } from 'preact/hooks';

const POLL_INTERVAL = 1000;

export interface Polled<T> {
  /** The last answer, which stays while later attempts fail. */
  readonly value?: T;
  readonly problem?: string;
}

/** Reads again a second after each answer, while the tab is visible. */
export function usePoll<T>(read: () => Promise<T>): Polled<T> {
  const [state, setState] = useState<Polled<T>>({});
  useEffect(() => {
    let stopped = false;
    async function poll(): Promise<void> {
      if (stopped) return;
      if (!document.hidden) {
        const next = await read().then(
          (value) => ({ value, problem: undefined }),
          (error: Error) => ({ problem: error.message }),
        );
        if (!stopped) setState((last) => ({ ...last, ...next }));
      }
      setTimeout(poll, POLL_INTERVAL);
    }
    void poll();
    return () => {
      stopped = true;
    };
  }, [read]);
  return state;
}

export interface Action {
  readonly busy: boolean;
  readonly outcome: { readonly ok: boolean; readonly text: string } | undefined;
  /** `work` resolves with what to tell the operator. */
  run(work: () => Promise<string>): Promise<void>;
  dismiss(): void;
}

/** Something that the operator asked for, and how it went. */
export function useAction(): Action {
  const [busy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<Action['outcome']>();
  const dismiss = (): void => setOutcome(undefined);
  async function run(work: () => Promise<string>): Promise<void> {
    setBusy(true);
    dismiss();
    await work().then(
      (text) => setOutcome({ ok: true, text }),
      (error: Error) => setOutcome({ ok: false, text: error.message }),
    );
    setBusy(false);
  }
  return { busy, outcome, run, dismiss };
}
