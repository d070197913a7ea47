/** The template of a route under a mount's. */
export function joined(mount: string, route: string): string {
  const prefix = mount.endsWith('/') ? mount.slice(0, -1) : mount;
  return prefix && route === '/' ? prefix : prefix + route;
}

/**
 * A test of whether a URL may belong to a template, for choosing between a route's few. It takes linear time, and
 * lets anything pass from the first segment that has a wildcard, an optional part or a pattern.
 */
export function shapeOf(template: string): RegExp {
  const segments = template.split('/').filter(Boolean);
  const open = segments.findIndex((segment) => /[*?+^{([\\]/.test(segment));
  const fixed = segments
    .slice(0, open < 0 ? undefined : open)
    .map((segment) => (segment.includes(':') ? '/[^/?]+' : `/${segment.replace(/[^\w%-]/g, '\\$&')}`));
  return new RegExp(`^${fixed.join('')}${open < 0 ? '/?(?:\\?|$)' : ''}`, 'i');
}
