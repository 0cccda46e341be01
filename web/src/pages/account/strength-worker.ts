// Rates passwords off the page's thread: without a JIT, one rating takes long enough to stall typing.

import { ZxcvbnFactory } from "@zxcvbn-ts/core";
import { adjacencyGraphs, dictionary } from "@zxcvbn-ts/language-common";
import { expose } from "../../worker/expose";

const zxcvbn = new ZxcvbnFactory({ graphs: adjacencyGraphs, dictionary, maxLength: 64 });

const methods = {
  /** Returns 0 to 4. Words that belong to this user or site count as easy to guess. */
  rate: (password: string, knownWords: string[]) => zxcvbn.check(password, knownWords).score,
};

export type StrengthMethods = typeof methods;

expose(methods);
