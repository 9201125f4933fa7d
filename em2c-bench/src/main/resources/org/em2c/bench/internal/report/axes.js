// An axis is { name, min, max } in the data's units, and may have `log`, `whole` (integers only), `bare` (no ticks) or
// its own `ticks`, a list of { value, label }.

function formatNumber(value, digits = 4) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const text = size !== 0 && (size < 1e-4 || size >= 1e15) ? rounded.toExponential() : String(rounded);
  return text.replace("e+", "e").replace(/^-/, "−");
}

function formatTick(value, { max }) {
  const size = Math.abs(value);
  if (size >= 1e9 && value === Number(value.toPrecision(3))) return value.toExponential().replace("e+", "e");
  if (size >= 1e6 && value % 1e4 === 0) return `${formatNumber(value / 1e6, 12)}M`;
  if (max >= 1e4 && size > 0 && value % 1e3 === 0) return `${formatNumber(value / 1e3, 12)}k`;
  return formatNumber(value, 13);
}

function extent(values) {
  const finite = values.filter(Number.isFinite);
  return finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 1];
}

/** Returns an axis that holds the values with some room. One that starts at zero stays there. */
function linearAxis(name, values, room = 0.05) {
  const [low, high] = extent(values);
  const margin = high - low > 1e-12 * Math.abs(high) ? room * (high - low) : Math.abs(high) / 10 || 1;
  return { name, min: low === 0 && high > 0 ? 0 : low - margin, max: high + margin };
}

function logAxis(name, values) {
  const positive = values.filter((value) => value > 0);
  const [low, high] = positive.length ? extent(positive) : [1, 10];
  const margin = Math.max(1.15, (high / low) ** 0.05);
  return { name, min: low / margin, max: high * margin, log: true };
}

const countAxis = (name, values) => ({ ...linearAxis(name, [0, ...values], 0.03), whole: true });

/** The ends of the interval of a Mean, which are its value where it has none. */
const interval = ({ value, halfWidth = 0 }) => [value - halfWidth, value + halfWidth];

/** Returns an axis for some Means. An interval that reaches below zero runs off it where no mean does. */
function scoreAxis(name, means, log) {
  const values = means.map((mean) => mean.value);
  const ends = means.flatMap(interval);
  const [least] = extent(values);
  if (log && least > 0) return logAxis(name, [...values, ...ends.filter((end) => end > least / 3)]);
  return linearAxis(name, least < 0 ? ends : ends.map((end) => Math.max(0, end)));
}

/** Offers a linear and a logarithmic scale, and starts with the one that suits the Means. */
function scaleChoice(means) {
  const [least, most] = extent(means.map((mean) => mean.value));
  return choice("scale", least > 0 ? ["linear", "log"] : ["linear"], least > 0 && most > 8 * least ? 1 : 0);
}

const inside = (axis, value) => value >= axis.min && value <= axis.max;

/** Where a value lies on the linear scale that ECharts is given. */
const position = (axis, value) => (axis.log ? Math.log10(Math.max(value, axis.min / 10)) : value);

/** Returns round ticks that fit so many pixels, each needing `room` of them at least. */
function ticks(axis, pixels, room) {
  if (axis.ticks || axis.bare) return axis.ticks ?? [];
  const most = Math.max(2, Math.floor(pixels / room));
  const round = axis.log && axis.max > 4 * axis.min ? logTicks : linearTicks;
  // One tick gives no scale, so two may stand closer than is ideal.
  const attempts = [most, most + 2, most + 4].map((count) =>
    distinct(round(axis, count)).filter((value) => inside(axis, value)),
  );
  return (attempts.find((values) => values.length > 1) ?? attempts[0]).map((value) => ({
    value,
    label: formatTick(value, axis),
  }));
}

function linearTicks({ min, max, whole }, most) {
  const least = Math.max((max - min) / (most + 0.5), whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  return upTo(most + 2).map((k) => Number(((Math.ceil(min / step) + k) * step).toPrecision(14)));
}

function logTicks({ min, max }, most) {
  const decades = Math.log10(max / min);
  const factors = 3 * decades <= most + 1 ? [1, 2, 5] : 2 * decades <= most + 1 ? [1, 3] : [1];
  const stride = Math.ceil(decades / most);
  const first = Math.floor(Math.log10(min) / stride) * stride;
  return upTo(most + 3).flatMap((k) => factors.map((factor) => Number(`${factor}e${first + k * stride}`)));
}
