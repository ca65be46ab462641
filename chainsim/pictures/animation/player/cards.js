// The card beside a party: its name, state, stock, cash and order.

const GAUGES = [
  ["stock", "net_inventory", COLOUR.goods],
  ["cash", "cash", COLOUR.money],
];

class Card {
  constructor(run, party, app) {
    Object.assign(this, { run, party, app });
    const isFirm = party < run.firms;
    const opens = (tab) => () => app.choose({ run, party, tab });
    const name = run.name(party);
    this.name = html("button", { class: "name", title: name, click: opens("books") }, name);
    this.label = html("span");
    this.why = html("button", { class: "link default", title: "Why?", click: opens("default") });
    this.state = html("div", { class: "state" }, this.label, this.why);
    this.order = html("button", { class: "link order", title: "Why?", click: opens("order") });
    this.gauges = isFirm ? GAUGES.map((gauge) => this.#gauge(...gauge)) : [];
    const facts = [this.state, this.gauges.map((gauge) => gauge.element), isFirm && this.order];
    this.element = html(
      "div",
      { class: isFirm ? "card" : "card outsider", role: "group", "aria-label": name },
      this.name,
      html("div", { class: "facts" }, facts),
    );
  }

  #gauge(label, column, colour) {
    const figure = html("span", { "data-column": column });
    const look = { class: "gauge", style: `--colour: ${colour}` };
    const element = html("div", look, html("span", {}, label), figure);
    return { element, figure, column };
  }

  /** A gauge is full at the firm's own peak, in any of the runs. */
  #rescale() {
    this.known = this.run.known;
    for (const gauge of this.gauges) {
      const valuesIn = (run) => run.series(gauge.column, this.party);
      const [low, high] = extent(...this.app.runs.map(valuesIn));
      gauge.values = valuesIn(this.run);
      gauge.peak = Math.max(high, -low) || 1;
    }
  }

  place([x, y], room, isChosen) {
    this.element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
    this.element.style.setProperty("--room", `${room}px`);
    this.element.classList.toggle("narrow", room < 100);
    this.name.setAttribute("aria-pressed", isChosen);
  }

  show(period) {
    this.#showState(period);
    if (!this.gauges.length) return;
    if (this.known !== this.run.known) this.#rescale();
    for (const { element, figure, values, peak } of this.gauges) {
      setText(figure, brief(values[period - 1]));
      element.style.setProperty("--share", `${(100 * Math.max(values[period - 1], 0)) / peak}%`);
    }
    const order = this.run.close("order", this.party, period);
    this.order.hidden = !order && !this.run.decision(this.party, period);
    setText(this.order, `orders ${brief(order)}`);
  }

  #showState(period) {
    const { run, party } = this;
    const [state, shock] = [run.state(party, period), run.shockAt(party, period)];
    const isFirm = party < run.firms;
    let label = state || isFirm ? this.app.show.states[state] : run.parties[party].role;
    if (run.isWithinGrace(party, period)) label = "within grace";
    if (shock && state !== BANKRUPT && !(isFirm && state)) label = shock.label;
    const isInDefault = isFirm && run.isInDefault(party, period);
    setText(this.label, isInDefault ? "" : label);
    setText(this.why, label);
    this.label.hidden = isInDefault;
    this.why.hidden = !isInDefault;
    this.state.classList.toggle("grave", Boolean(state || shock));
  }
}
