export type { SlotOptions } from "./session";
export { deleteSlot, listSlots, loadSlot, saveSlot } from "./slots";
export type { LoadSlotOptions, SaveSlotOptions, SlotInfo } from "./slots";
export { exportSlot, importSlot } from "./transfer";
export type { ExportSlotOptions, ImportSlotOptions } from "./transfer";
