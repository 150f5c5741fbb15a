export { Output } from "./run/run.js";
export { countUnrunOutputs } from "./run/unrun-outputs.js";
export { Stream } from "./stream.js";
