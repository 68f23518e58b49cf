export { flowCollide, flowIncoming, flowResidual } from "./sweep";
