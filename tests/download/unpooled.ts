// Import this before the rig's terminal. Its graphemes addon reads the header of a table from the start of a Buffer's
// memory, not from the Buffer's offset. In Node's shared pool that is other data, and after node:http it loops for ever.

import { Buffer } from "node:buffer";

Buffer.poolSize = 0;
