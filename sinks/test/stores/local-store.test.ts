import { join } from "node:path";
import { scratchFolder } from "@windrow/testdata/scratch";
import { storeContract } from "./store-contract.js";

storeContract(() => join(scratchFolder(), "root"));
