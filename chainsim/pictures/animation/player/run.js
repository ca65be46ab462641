// Questions about one run. timeline.py describes its parts.
//
// Its series, news, shocks, spells and limits stop at the last `known` period. So a panel that
// asks only these cannot give the future away.

const [SOUND, OVERDUE, ON_HOLD, BANKRUPT] = [0, 1, 2, 3];
const [BILLS, CLAIMS] = [0, 1];
const NOBODY = -1;

class Run {
  #parts = new Map();
  #longestTrip = 0;
  #whole;
  #worked = new Map();

  constructor(data, { periods, firms }) {
    Object.assign(this, data, { periods, firms, known: periods });
    this.#whole = data;
    if (!this.detail) return;
    const { parts, shipments } = this.detail;
    parts.item.forEach((item, row) => {
      if (!this.#parts.has(item)) this.#parts.set(item, []);
      this.#parts.get(item).push(row);
    });
    this.#longestTrip = extent(shipments.arrives.map((end, row) => end - shipments.sent[row]))[1];
  }

  revealUpTo(known) {
    const { news, shocks, detail } = this.#whole;
    const begun = (spans) =>
      spans.filter((x) => x.start <= known).map((x) => ({ ...x, end: Math.min(x.end, known) }));
    this.known = known;
    this.shocks = begun(shocks);
    this.news = news.filter((x) => x.period <= known);
    if (!detail) return;
    const count = firstWhere(detail.limits.period.length, (x) => detail.limits.period[x] > known);
    const limits = Object.entries(detail.limits).map(([name, x]) => [name, x.subarray(0, count)]);
    this.detail = { ...detail, spells: begun(detail.spells), limits: Object.fromEntries(limits) };
  }

  get isCut() {
    return this.known < this.periods;
  }

  at = (series, row, period) => series[row * this.periods + period - 1];
  row = (series, row) => series.subarray(row * this.periods, row * this.periods + this.known);
  close = (column, firm, period) => this.at(this.closes[column], firm, period);
  state = (party, period) => this.at(this.states, party, period);
  name = (party) => this.parties[party].name;

  /** One firm's column of periods.csv, or with no firm the sum of all. */
  series(column, firm) {
    return this.row(firm === null ? this.totals[column] : this.closes[column], firm ?? 0);
  }

  /** A series that `fill` works out, only once. */
  #derived(key, fill) {
    if (!this.#worked.has(key)) {
      this.#worked.set(key, new Float64Array(this.periods));
      fill(this.#worked.get(key));
    }
    return this.row(this.#worked.get(key), 0);
  }

  summed(column, firms) {
    return this.#derived(`${column} ${firms[0]}`, (sums) => {
      for (const firm of firms) sums.forEach((_, x) => (sums[x] += this.close(column, firm, x + 1)));
    });
  }

  inTrouble() {
    return this.#derived("trouble", (counts) => {
      const states = this.states.subarray(0, this.firms * this.periods);
      states.forEach((state, index) => (counts[index % this.periods] += state !== SOUND));
    });
  }

  /** The largest of some amounts. `indexOf` gives the period of each, from 0. */
  #largest(key, amounts, indexOf) {
    const peaks = this.#derived(key, (peaks) => {
      amounts.forEach((x, row) => (peaks[indexOf(row)] = Math.max(peaks[indexOf(row)], x)));
      peaks.forEach((x, index) => (peaks[index] = Math.max(x, peaks[index - 1] ?? 0)));
    });
    return peaks.at(-1);
  }

  largestShipment() {
    const { quantity, sent } = this.detail.shipments;
    return this.#largest("shipment", quantity, (row) => Math.max(sent[row] - 1, 0));
  }

  largestPayment() {
    return this.#largest("payment", this.detail.paid, (index) => index % this.periods);
  }

  /** A firm that owes late bills is not in default yet, and is not to be called sound either. */
  isWithinGrace(party, period) {
    const isSound = party < this.firms && this.state(party, period) === SOUND;
    return isSound && this.close("overdue", party, period) > 0;
  }

  shockAt(party, period) {
    return this.shocks.find((x) => x.party === party && x.start <= period && period <= x.end);
  }

  /** The news of the latest period that had any. */
  latestNews(period) {
    const upTo = (last) => firstWhere(this.news.length, (x) => this.news[x].period > last);
    const told = upTo(period);
    return told ? this.news.slice(upTo(this.news[told - 1].period - 1), told) : [];
  }

  shipmentsUnderWay(period) {
    const { sent, arrives } = this.detail.shipments;
    const rows = [];
    let row = firstWhere(sent.length, (x) => sent[x] >= period - this.#longestTrip);
    for (; sent[row] <= period; row++) if (arrives[row] >= period) rows.push(row);
    return rows;
  }

  /** The rows of a firm's BILLS or CLAIMS among the items. */
  ledger(firm, side) {
    const { ledger, raised } = this.detail.items;
    const start = (number) => firstWhere(ledger.length, (row) => ledger[row] >= number);
    const first = start(2 * firm + side);
    const rows = range(start(2 * firm + side + 1) - first).map((place) => first + place);
    return rows.filter((row) => raised[row] <= this.known);
  }

  /** A bankruptcy brings a due date forward, but nobody knows that before it happens. */
  dueDate(row, period) {
    const { agreed, due } = this.detail.items;
    return period < due[row] ? agreed[row] : due[row];
  }

  /** What was open at the close of a period, oldest due date first. */
  openItems(firm, side, period) {
    const { items, parts } = this.detail;
    const isOpen = (row) => items.raised[row] <= period && period < items.closed[row];
    const described = (row) => {
      const part = this.#parts.get(row)?.findLast((x) => parts.period[x] <= period);
      const due = this.dueDate(row, period);
      return {
        party: items.party[row],
        memo: items.memo[row],
        raised: items.raised[row],
        due,
        age: period - due + 1,
        left: part === undefined ? items.amount[row] : parts.left[part],
      };
    };
    return this.ledger(firm, side)
      .filter(isOpen)
      .map(described)
      .sort((a, b) => a.due - b.due);
  }

  /** What lay behind a firm's order, or null where it took no decision. */
  decision(firm, period) {
    if (!this.detail || Number.isNaN(this.at(this.detail.decisions.rule, firm, period)))
      return null;
    const decision = { period, order: this.close("order", firm, period) };
    for (const [name, series] of Object.entries(this.detail.decisions)) {
      decision[name] = this.at(series, firm, period);
    }
    return decision;
  }

  spell(firm, period) {
    return this.detail?.spells.find((x) => x.firm === firm && x.start <= period && period <= x.end);
  }

  isInDefault(firm, period) {
    if (this.detail) return this.spell(firm, period) !== undefined;
    return this.state(firm, period) === OVERDUE || this.close("past_grace", firm, period) > 0;
  }
}
