/** Shared, as the request may come from the other build. */
const OWN: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.own');

/**
 * Keeps Meterkit's own traffic out of the request metrics. It takes a request of `node:http`, sent or received, at
 * any time before its end, or an agent, for all of its requests.
 */
export function markOwn<Traffic extends object>(traffic: Traffic): Traffic {
  // An HTTP/2 request is measured by its stream.
  Reflect.set(Reflect.get(traffic, 'stream') ?? traffic, OWN, true);
  return traffic;
}

/** Whether `markOwn` has marked it. */
export function isOwn(traffic: object | undefined): boolean {
  return (traffic as { [OWN]?: true } | undefined)?.[OWN] === true;
}
