import { useLayoutEffect, useState } from 'preact/hooks';
import { periodOf } from './period.ts';
import { type Ask, asker } from './requests.ts';
import { useSession } from './session.ts';

/** The state of something that is read from the handler. */
export interface Load<Data> {
  /** The latest answer. It stays while the next is on its way, and when a mere refresh fails. */
  readonly data?: Data;
  readonly error?: string;
  /** Whether `data` answers another question than the present one. */
  readonly outdated: boolean;
}

/** Loads for the session's time range and service, and again when those, the clock or the JSON of `inputs` changes. */
export function useLoad<Data>(inputs: unknown, load: (ask: Ask) => Promise<Data>): Load<Data> {
  const { view, now } = useSession();
  const key = JSON.stringify([view.range, view.service, inputs]);
  const [state, setState] = useState<{ key?: string; data?: Data; error?: string }>({});
  useLayoutEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    (async () => load(asker({ ...periodOf(view.range, now), service: view.service || undefined }, signal)))().then(
      (data) => signal.aborted || setState({ key, data }),
      ({ message }: Error) =>
        signal.aborted || setState((old) => ({ key, error: message, data: old.key === key ? old.data : undefined })),
    );
    return () => controller.abort();
  }, [key, now]);
  return { data: state.data, error: state.key === key ? state.error : undefined, outdated: state.key !== key };
}
