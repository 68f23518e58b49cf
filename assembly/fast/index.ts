export { passSums, passRun } from "./pass";
export { resampleRows, resampleSlabs } from "./resample";
