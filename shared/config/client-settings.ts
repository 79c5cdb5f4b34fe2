import { text } from "./setting.js";

/** For the commands that talk to a running controller. */
export const CLIENT = {
  url: text(
    "URL",
    "the controller's URL, or those of a leader and its standbys separated by commas",
    "http://127.0.0.1:8420",
  ),
};
