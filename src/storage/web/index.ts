export { deleteSlot, listSlots, loadSlot, saveSlot } from "./slots";
export type { LoadSlotOptions, SaveSlotOptions, SlotInfo, SlotOptions } from "./slots";
