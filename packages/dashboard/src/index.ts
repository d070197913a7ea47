export {
  describeCheck,
  formatAge,
  formatCores,
  formatCount,
  formatRate,
  formatShare,
  formatSum,
  formatValue,
} from './format.ts';
export { createDashboard, createDashboardHandler, type DashboardHandler, type DashboardOptions } from './handler.ts';
