export { UsageError, WindrowError } from "@windrow/core/errors";
