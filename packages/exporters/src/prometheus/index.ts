export { PROM_CLIENT_SCOPE } from './names.ts';
export type { ExpositionOptions, PrometheusExporterOptions } from './options.ts';
export { PrometheusExporter } from './prometheus-exporter.ts';
export { ScrapeServer } from './scrape-server.ts';
export { addValues } from './series.ts';
