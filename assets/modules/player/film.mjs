// The arrays of one run. Complex ones end in an axis of real and imaginary part.

function decode({ shape, data }) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const values = new Float32Array(bytes.buffer);
  const size = values.length / shape[0];
  return { shape, values, row: (index) => values.subarray(index * size, (index + 1) * size) };
}

export const decodeFilm = (encoded) => Object.fromEntries(Object.entries(encoded).map(([name, array]) => [name, decode(array)]));

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const power = (parts, index) => parts[2 * index] ** 2 + parts[2 * index + 1] ** 2;

export const decibels = (ratio) => 10 * Math.log10(Math.max(ratio, 1e-30));

export const signed = (number, decimals) => (Number.isFinite(number) ? number.toFixed(decimals).replace("-", "−") : "–");

/** |w^H a|^2, where a is a tone of so many cycles a chip. */
export function response(weights, cycles) {
  const [stepRe, stepIm] = [Math.cos(2 * Math.PI * cycles), Math.sin(2 * Math.PI * cycles)];
  let [re, im, toneRe, toneIm] = [0, 0, 1, 0];
  for (let at = 0; at < weights.length; at += 2) {
    re += weights[at] * toneRe + weights[at + 1] * toneIm;
    im += weights[at] * toneIm - weights[at + 1] * toneRe;
    [toneRe, toneIm] = [toneRe * stepRe - toneIm * stepIm, toneRe * stepIm + toneIm * stepRe];
  }
  return re * re + im * im;
}
