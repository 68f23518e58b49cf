export { passChunks, passRun } from "./pass";
