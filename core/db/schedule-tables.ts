export interface ScheduleTables {
  schedules_unset: object;
}
