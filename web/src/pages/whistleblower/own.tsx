// The entry of the bundle that loadOwn fetches.

import "../../ui/styles/own.css";

export { OwnReport } from "./OwnReport";
