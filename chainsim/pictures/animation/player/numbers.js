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
const SIGNIFICANT = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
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

const tickLabel = (value) => (Math.abs(value) < 1e4 ? SIGNIFICANT.format(value + 0) : brief(value));
