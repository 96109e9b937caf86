// Importing this turns on generated code. Node's entry point does so; a browser's does not, since a content
// security policy reports even an attempt that is caught.
import { installed } from "../core/walk/generated";
import { compiler } from "./compiler";

installed.compiler = compiler;
