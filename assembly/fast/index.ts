export { passSums, passRun } from "./pass";
