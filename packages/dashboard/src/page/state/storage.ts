// A browser may forbid its storage, or have filled it. The page then merely forgets.

type Area = 'localStorage' | 'sessionStorage';

/** What was kept under a key, or null. */
export function recall(area: Area, key: string): string | null {
  try {
    return window[area].getItem(key);
  } catch {
    return null;
  }
}

/** Keeps a text, if the browser lets it. */
export function remember(area: Area, key: string, text: string): void {
  try {
    window[area].setItem(key, text);
  } catch {}
}
