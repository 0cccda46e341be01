// Parses pictures off the page's thread, and away from the worker that holds the keys.

import { expose } from "../worker/expose";
import { clean } from "./clean";

const methods = { clean };

export type MetadataMethods = typeof methods;

expose(methods);
