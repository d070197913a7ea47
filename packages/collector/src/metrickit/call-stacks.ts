/** Each frame of a stack lies within the one before, two levels deeper, so real ones pass any limit of nesting. */
const MAX_DEPTH = 64;

/** The object that starts at `start`: where it ends, how deep it is, and its text with no layout. */
function scanObject(text: string, start: number): { end: number; deepest: number; compact: string } {
  const tokens = /"|[{[]|[}\]]|\s+/g;
  let [depth, deepest, compact, from] = [0, 0, '', start];
  tokens.lastIndex = start;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    const [mark] = token;
    if (mark === '"') {
      let at = tokens.lastIndex;
      while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
      tokens.lastIndex = at + 1;
    } else if (mark === '{' || mark === '[') deepest = Math.max(deepest, ++depth);
    else if (mark !== '}' && mark !== ']')
      [compact, from] = [compact + text.slice(from, token.index), tokens.lastIndex];
    else if (--depth === 0)
      return { end: tokens.lastIndex, deepest, compact: compact + text.slice(from, tokens.lastIndex) };
  }
  return { end: text.length, deepest: 0, compact };
}

/** JSON in which each deep `callStackTree` has become a string that holds its JSON. It needs no recursion. */
export function withStacksAsText(text: string): string {
  const keys = /(?<!\\)"callStackTree"\s{0,8}:\s{0,8}(?=\{)/g;
  let [changed, from] = ['', 0];
  while (keys.test(text)) {
    const start = keys.lastIndex;
    const { end, deepest, compact } = scanObject(text, start);
    if (deepest > MAX_DEPTH) [changed, from] = [changed + text.slice(from, start) + JSON.stringify(compact), end];
    keys.lastIndex = end;
  }
  return changed + text.slice(from);
}
