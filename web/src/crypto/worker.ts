import { expose } from "../worker/expose";
import { keyring } from "./keyring";

expose(keyring);
