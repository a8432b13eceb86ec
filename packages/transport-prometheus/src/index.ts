export { PrometheusTransport, type PrometheusTransportOptions } from './transport.js';
