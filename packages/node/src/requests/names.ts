/** The meter of the request metrics. */
export const REQUESTS_METER = 'meterkit.http';

/** Their names in the stable semantic conventions, by side. */
export const REQUESTS = {
  server: 'http.server.request.duration',
  client: 'http.client.request.duration',
} as const;

/** The conventions' buckets in seconds, and so the official instrumentations', with whose points ours must add up. */
export const CONVENTIONAL_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];
