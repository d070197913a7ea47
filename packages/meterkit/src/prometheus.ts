export { PrometheusExporter, type PrometheusExporterOptions } from '@meterkit/exporters/prometheus';
export {
  PromClientProducer,
  type PromClientProducerOptions,
  type PromClientRegistry,
} from '@meterkit/node/prom-client';
