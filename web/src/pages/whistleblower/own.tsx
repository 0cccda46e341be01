// The entry of the bundle that loadOwn fetches.

import "../../ui/styles/own.css";

export { SignOutButton } from "../shared/SignOutButton";
export { OwnReport } from "./OwnReport";
