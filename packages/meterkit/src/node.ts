import { awaitStart } from '@meterkit/node';

awaitStart();

export {
  beginSignpost,
  type EndedRequest,
  type Kit,
  type Report,
  type ReportMetric,
  routeMiddleware,
  type Signpost,
  type StartOptions,
  type SubscribeOptions,
  setRoute,
  signpost,
  start,
  withFlush,
} from '@meterkit/node';
