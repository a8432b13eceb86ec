/** 10^0 to 10^22, all that a double holds exactly. They are parsed, because `**` need not round correctly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** 2^0 to 2^64. */
export const POWERS_OF_TWO = Float64Array.from({ length: 65 }, (_, exponent) => Number(1n << BigInt(exponent)));
