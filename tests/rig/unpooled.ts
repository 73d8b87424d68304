// The emulator's graphemes addon reads the header of a table from the start of a Buffer's memory, not from the Buffer's
// offset. In Node's shared pool that is other data, and after node:http it loops for ever. So this is imported first.

import { Buffer } from "node:buffer";

Buffer.poolSize = 0;
