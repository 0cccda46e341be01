// The crypto worker with what only staff need, which a whistleblower never downloads.

import { expose } from "../worker/expose";
import { inboxEntries } from "./entries";
import { beginExternal, continueExternal, inspectExternalKey } from "./external";
import { keyring } from "./keyring";
import { staffKeys } from "./staffkeys";

const staffKeyring = { ...keyring, ...staffKeys, ...inboxEntries, inspectExternalKey, beginExternal, continueExternal };

export type StaffKeyring = typeof staffKeyring;

expose(staffKeyring);
