export type { FollowOptions, TrackOptions } from "./options";
export { type Change, follow, track, type Tracker } from "./tracker";
