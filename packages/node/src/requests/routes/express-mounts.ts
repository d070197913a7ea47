// The path under which a router was mounted. `req.baseUrl` has the client's values, and only Express 5.3 keeps the
// template, so for the others it is worked out from what matches it.

type Matcher = (path: string) => false | { path: string; params: Record<string, string | string[]> };

/** What the versions of Express have in a layer. */
export interface MountLayer {
  /** From 5.3 on. */
  readonly rawPath?: unknown;
  /** 5. */
  readonly slash?: boolean;
  readonly matchers?: readonly Matcher[];
  /** 4. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { readonly name: string | number }[];
}

/** What Express 4 ends the expression of a mount with. */
const MOUNT_END = '\\/?(?=\\/|$)';
/** A group, which has the slash or dot before a parameter and up to three levels within it. */
const GROUP = /\((?:\?:\\([/.]))?(?:\\.|[^\\()]|\((?:\\.|[^\\()]|\((?:\\.|[^\\()]|\([^()]*\))*\))*\))*\)/g;

/** The templates that a path, a pattern or a list of them stands for. */
export function templatesIn(path: unknown): string[] {
  return [path].flat(Infinity).map(String);
}

function decompile(regexp: RegExp, keys: NonNullable<MountLayer['keys']>): string[] {
  if (!regexp.source.endsWith(MOUNT_END)) return [String(regexp)];
  const names = keys.map(({ name }) => (typeof name === 'number' ? '*' : `:${name}`));
  return regexp.source
    .slice(0, -MOUNT_END.length)
    .split(`${MOUNT_END}|`)
    .map((source) =>
      source
        .slice(1)
        .replace(GROUP, (_group, before = '') => before + (names.shift() ?? '*'))
        .replace(/\\([/.-])/g, '$1'),
    );
}

/**
 * Puts each parameter's name in the place of its value, and has the matcher confirm the place. What is left is the
 * mount's own text, in lower case unless case matters, since the client chose the spelling.
 */
function learn(matcher: Matcher, path: string): string | undefined {
  // What a user's expression matches says nothing of the expression.
  if (matcher.name === 'regexpMatcher') return undefined;
  const plain = path.replaceAll('%', '_');
  const found = matcher(plain.toLowerCase()) || matcher(plain);
  if (!found) return undefined;
  let template: string | undefined = found.path;
  for (const [name, value] of Object.entries(found.params)) {
    const [text, mark] = Array.isArray(value) ? [value.join('/'), `*${name}`] : [value, `:${name}`];
    const before: string = template;
    template = undefined;
    for (let at = before.indexOf(text); at >= 0 && template === undefined; at = before.indexOf(text, at + 1)) {
      const tried: string = before.slice(0, at) + mark + before.slice(at + text.length);
      const again = matcher(tried);
      if (again && again.path === tried && String(again.params[name]) === mark) template = tried;
    }
    if (template === undefined) return undefined;
  }
  return template;
}

/** The templates of a mount. `rest` is the path from there on: where one can be told only by that, it may be undefined. */
export function mountsOf(layer: MountLayer, rest: string): (string | undefined)[] {
  if (layer.rawPath !== undefined) return templatesIn(layer.rawPath);
  if (layer.regexp) return decompile(layer.regexp, layer.keys ?? []);
  return layer.slash ? [''] : (layer.matchers ?? []).map((matcher) => learn(matcher, rest));
}
