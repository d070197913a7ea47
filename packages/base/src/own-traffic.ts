/** Shared, as the request may come from the other build. A set, as a missing property of Express's requests is slow to read. */
const OWN: unique symbol = /* @__PURE__ */ Symbol.for('meterkit.own');
const realm = globalThis as { [OWN]?: WeakSet<object> };

/** The object by which a request is measured: under HTTP/2 its stream, and otherwise itself. */
export function measuredPartOf(request: object): object {
  const { httpVersionMajor, stream } = request as { httpVersionMajor?: number; stream?: object };
  return (httpVersionMajor === 2 && stream) || request;
}

/**
 * Keeps Meterkit's own traffic out of the request metrics. It takes a request of `node:http`, sent or received, at
 * any time before its end, or an agent, for all of its requests.
 */
export function markOwn<Traffic extends object>(traffic: Traffic): Traffic {
  realm[OWN] ??= new WeakSet();
  realm[OWN].add(measuredPartOf(traffic));
  return traffic;
}

/** Whether `markOwn` has marked it. */
export function isOwn(traffic: object | undefined): boolean {
  return traffic !== undefined && realm[OWN]?.has(traffic) === true;
}
