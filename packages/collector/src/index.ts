export { type Delivery, deliver, otlpDelivery } from './delivery.ts';
export { parseDocument } from './json/document.ts';
export { createOtlpEncoder } from './otlp/write-lines.ts';
export { Refusal } from './refusal.ts';
export { reportDeliveries } from './server/collect-route.ts';
export * from './server/index.ts';
