import { setContract } from "./model/contract";
import { date, dateText, exact } from "./model/dates";
import { sideBySide } from "./model/modules";

/** Gives a class, an enum or a collection its .NET names. Its properties are what generated modules are built on. */
export const contract = Object.assign(setContract, { date, dateText, exact, sideBySide });
