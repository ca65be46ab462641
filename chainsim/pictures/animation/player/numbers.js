// Numbers: searching them, and writing them.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The first index below `count` that passes a test, where all later ones pass it too. */
function firstWhere(count, test) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The least and the greatest finite value in some lists. */
function extent(...lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return low > high ? [0, 0] : [low, high];
}

const WHOLE = new Intl.NumberFormat("en");
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const SUFFIXES = [[1e12, "T"], [1e9, "B"], [1e6, "M"], [1e3, "K"]];
const HUGE = 1e15;
let decimals, exact;

function useDecimals(count) {
  decimals = count;
  exact = new Intl.NumberFormat("en", {
    minimumFractionDigits: count,
    maximumFractionDigits: count,
    signDisplay: "negative",
  });
}

const whole = (value) => WHOLE.format(value);

let dates = null; // with a `start`: the first day of each period, from period `first`

function useDates(given) {
  dates = given;
}

const dayOf = (period) => dates?.days[period - dates.first];
const when = (period) => dayOf(period) ?? whole(period);
const named = (period) => dayOf(period) ?? `period ${whole(period)}`;
const during = (period) => `${dayOf(period) ? "on" : "in"} ${named(period)}`;
const headed = (period) => dayOf(period) ?? `Period ${whole(period)}`;
const timeLabel = () => (dates ? "" : "Period"); // dates speak for themselves

function amount(value) {
  if (value === -Infinity) return "none";
  return Math.abs(value) < HUGE ? exact.format(value) : value.toExponential(3);
}

/** For an amount known to be above zero, which must not read as nothing. */
const owed = (value) => (value > 0 ? amount(value) : `under ${amount(10 ** -decimals)}`);

function brief(value) {
  const size = Math.abs(value);
  return size < 1000 ? amount(value) : size < HUGE ? COMPACT.format(value) : value.toExponential(1);
}

/** Round values, evenly spaced, with the decimals that tell them apart. As in pictures/ticks.py. */
function tickLabels(values) {
  const largest = Math.max(...values.map(Math.abs));
  if (largest >= HUGE) return values.map((x) => (x ? Number(x.toPrecision(15)).toExponential() : "0"));
  const step = values.length > 1 ? values[1] - values[0] : largest / 100 || 1;
  const placesIn = (unit) => clamp(Math.ceil(-Math.log10(step / unit) - 1e-3), 0, 20);
  const short = largest >= 1e4 && SUFFIXES.find(([unit]) => largest >= unit);
  const [unit, suffix] = short && placesIn(short[0]) <= 2 ? short : [1, ""];
  const digits = { minimumFractionDigits: placesIn(unit), maximumFractionDigits: placesIn(unit) };
  return values.map((x) => (x ? (x / unit).toLocaleString("en", digits) + suffix : "0"));
}
