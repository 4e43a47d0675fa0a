// Reads the arrays of numbers in a figure, as figures/encoding.py writes them.

/** Return a trace's numbers. They come as a plain list, or as 64-bit floats in base 64. */
export function decodeNumbers(values) {
  if (Array.isArray(values)) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}
