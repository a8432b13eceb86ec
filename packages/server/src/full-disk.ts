/** What a client is told. The error's own words name the server's folders. */
export const FULL_DISK = "The server's disk is full. Try again once there is room.";
