export { collectRoute } from './collect-route.ts';
export { type Access, isLoopback } from './guards.ts';
export { Listener } from './listener.ts';
export { otlpRoute } from './otlp-route.ts';
export type { WriteRoute } from './route.ts';
export { createGuardedHandler } from './server.ts';
