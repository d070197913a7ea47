// The view, the clock, the pins and the theme, as every part of the page sees them.
import { type Context, createContext } from 'preact';
import { useContext, useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { isFixed } from './period.ts';
import { isRested } from './requests.ts';
import { recall, remember } from './storage.ts';
import { formatView, parseView, type View } from './view.ts';

const REFRESH_MILLIS = 3000;
const THEME_KEY = 'meterkit.theme';
const PINS_KEY = 'meterkit.pins';

/** What the page's parts share. */
export interface Session {
  readonly view: View;
  /** The moment at which ranges end. Each change reloads what is shown. */
  readonly now: number;
  readonly dark: boolean;
  /** The charts that were pinned in this tab. They outlast the back button, which a link's charts would not. */
  readonly pins: readonly string[];
  setPins(pins: readonly string[]): void;
  /** Changes the view; with `replace`, without a step in the browser's history. */
  go(change: Partial<View>, replace?: boolean): void;
  refresh(): void;
  toggleTheme(): void;
}

/** Provided by the app. */
export const SessionContext: Context<Session> = createContext(undefined as unknown as Session);

/** The session, within the app. */
export function useSession(): Session {
  return useContext(SessionContext);
}

function useTheme(): Pick<Session, 'dark' | 'toggleTheme'> {
  const [system] = useState(() => matchMedia('(prefers-color-scheme: dark)'));
  const [systemDark, setSystemDark] = useState(system.matches);
  const [chosen, setChosen] = useState(() => recall('localStorage', THEME_KEY));
  useEffect(() => system.addEventListener('change', () => setSystemDark(system.matches)), [system]);
  const dark = chosen ? chosen === 'dark' : systemDark;
  // Set while rendering, because the charts read their colours before an effect of their parent would run.
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  function toggleTheme(): void {
    // Switching back to the system's theme follows the system again.
    const next = dark !== systemDark ? '' : dark ? 'light' : 'dark';
    remember('localStorage', THEME_KEY, next);
    setChosen(next);
  }
  return { dark, toggleTheme };
}

function usePins(): Pick<Session, 'pins' | 'setPins'> {
  const [text, setText] = useState(() => recall('sessionStorage', PINS_KEY) ?? '');
  function setPins(pins: readonly string[]): void {
    const next = String(new URLSearchParams(pins.map((pin) => ['chart', pin])));
    remember('sessionStorage', PINS_KEY, next);
    setText(next);
  }
  return { pins: new URLSearchParams(text).getAll('chart'), setPins };
}

/** Makes the session. For the app alone. */
export function useNewSession(): Session {
  const [{ view, now }, setState] = useState(() => ({ view: parseView(location.hash), now: Date.now() }));
  const refresh = (): void => setState((state) => ({ ...state, now: Date.now() }));
  const follow = (): void =>
    setState((state) => {
      const next = parseView(location.hash);
      const moved = (['page', 'metric', 'service', 'board', 'range', 'paused'] as const).some(
        (key) => next[key] !== state.view[key],
      );
      return { view: next, now: moved ? Date.now() : state.now };
    });
  useLayoutEffect(() => addEventListener('hashchange', follow), []);

  const live = !view.paused && !isFixed(view.range);
  useEffect(() => {
    if (!live) return;
    const timer = setInterval(() => !document.hidden && isRested() && refresh(), REFRESH_MILLIS);
    return () => clearInterval(timer);
  }, [live]);

  function go(change: Partial<View>, replace = false): void {
    const hash = formatView({ ...parseView(location.hash), ...change });
    if (replace) location.replace(hash);
    else location.hash = hash;
    follow();
  }
  return { view, now, go, refresh, ...usePins(), ...useTheme() };
}
