import { path } from "./setting.js";

export const HEALTH = {
  healthFile: path("FILE", "every 2 s, write `ok` here, or why the broker is out of reach; for health checks"),
};
