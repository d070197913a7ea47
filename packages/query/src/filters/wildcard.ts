const MAX_LENGTH = 256;
const ANY_ONE = -1;
const ANY_RUN = -2;

const codesOf = (text: string): number[] => Array.from(text, (character) => character.codePointAt(0) as number);

function partsOf(pattern: string): number[] {
  return Array.from(pattern.matchAll(/\\?./gsu), ([part]) => {
    return part === '*' ? ANY_RUN : part === '?' ? ANY_ONE : (codesOf(part).at(-1) as number);
  });
}

/**
 * The test of whether a whole text fits a pattern, in which `*` is any text, `?` is one character, and `\` makes the
 * next one plain. It takes at most the product of their lengths in steps. Throws, naming `label`, for a wrong pattern.
 */
export function wildcard(pattern: unknown, label: string): (text: string) => boolean {
  if (typeof pattern !== 'string' || /^\^|(?<!\\)\$$/.test(pattern)) {
    throw new TypeError(`${label} takes text with * and ?, such as '/api/*', and no regular expression`);
  }
  if (pattern.length > MAX_LENGTH) throw new RangeError(`${label} takes at most ${MAX_LENGTH} characters`);
  const parts = partsOf(pattern);
  return (text) => {
    const codes = codesOf(text);
    let [part, run, resume] = [0, -1, 0];
    for (let at = 0; at < codes.length; ) {
      if (parts[part] === ANY_RUN) [run, resume] = [part++, at];
      else if (parts[part] === ANY_ONE || parts[part] === codes[at]) [part, at] = [part + 1, at + 1];
      else if (run < 0) return false;
      // Only the latest `*` ever has to take more.
      else [part, at] = [run + 1, ++resume];
    }
    return parts.slice(part).every((each) => each === ANY_RUN);
  };
}
