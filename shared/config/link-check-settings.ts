import { choice, number, type ValuesOf } from "./setting.js";

export const LINK_CHECKS = {
  linkChecks: choice("STATE", "whether agents check that their links carry packets", ["on", "off"], "on"),
  linkCheckInterval: number(
    "SECONDS",
    "the time between a link's checks, from 0.1 to 60; a link is down after three intervals with no packet",
    0.5,
    0.1,
    60,
  ),
};

export type LinkCheckSettings = ValuesOf<typeof LINK_CHECKS>;
