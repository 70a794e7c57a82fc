// The editor's geometry is the package's.

export * from "../client/geometry/outlines.js";
export * from "../client/geometry/points.js";
