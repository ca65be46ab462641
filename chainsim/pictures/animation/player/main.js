// The player: what is chosen, and which panels have to be drawn again.
//
// A panel may have `arrange` (after a choice or a resize), `rescale` (when more or less of the run
// is known), `showPeriod` (once a period) and `showTime` (on every frame).

class App {
  choice = null; // the run, party and tab that the details show
  unfolded = new Set(); // the tables that list every row
  #shownPeriod = null;
  #opener = null; // the control that opened the details

  constructor(show) {
    useDecimals(show.decimals);
    useDates(show.dates);
    this.show = show;
    this.hidesFuture = show.hides_future;
    this.runs = show.runs.map((run) => new Run(run, show));
    this.clock = new Clock(show.periods, () => this.#draw());
    this.network = new NetworkPanel(this);
    const others = [ChartsPanel, OrdersPanel, PaperPanel, Inspector, Controls];
    this.panels = [this.network, ...others.map((Panel) => new Panel(this))];
  }

  start() {
    let width = null;
    const fit = () => {
      // A phone changes the height as it scrolls, which needs no new layout.
      if (width === byId("pictures").clientWidth || !byId("pictures").clientWidth) return;
      width = byId("pictures").clientWidth;
      this.network.resize();
      this.#arrange();
    };
    fit();
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(byId("pictures"));
    if (!prefersStillness.matches && !this.hidesFuture) this.clock.play();
  }

  /** The firm that the charts follow, or null for all of them. */
  get firm() {
    return this.choice && this.choice.party < this.show.firms ? this.choice.party : this.show.focus;
  }

  /** Show a party's details, at another period if one is given. A reason stops the clock. */
  choose(choice, period) {
    const wasOpen = this.choice !== null;
    const focused = document.activeElement;
    this.choice = choice;
    this.unfolded.clear();
    if (choice) this.network.reveal(choice.party);
    this.#arrange();
    if (choice) this.network.uncover(choice);
    if (period !== undefined) this.clock.goTo(period);
    else if (choice && choice.tab !== "books") this.clock.pause();
    if (choice || wasOpen) this.#moveFocus(focused);
  }

  /** The keyboard follows into the details, and comes back to where it was when they close. */
  #moveFocus(focused) {
    const details = byId("inspector");
    const isOutside = focused !== document.body && focused.isConnected && !details.contains(focused);
    if (isOutside) this.#opener = focused;
    if (!document.hasFocus()) return;
    if (this.choice) {
      if (!details.contains(document.activeElement)) details.focus({ preventScroll: true });
    } else {
      // In the search field, the next key would be typed and not obeyed.
      const canReturn = this.#opener?.isConnected && this.#opener.matches("button");
      (canReturn ? this.#opener : details).focus({ preventScroll: true });
      this.#opener = null;
    }
  }

  toggleFuture() {
    this.hidesFuture = !this.hidesFuture;
    this.#shownPeriod = null;
    this.#draw();
  }

  /** Let the runs know only what may be shown. Returns whether that has changed. */
  #reveal() {
    const known = this.hidesFuture ? this.clock.period : this.show.periods;
    if (known === this.runs[0].known) return false;
    for (const run of this.runs) run.revealUpTo(known);
    return true;
  }

  unfold(table) {
    this.unfolded.add(table);
    this.#shownPeriod = null;
    this.#draw();
  }

  #arrange() {
    this.#reveal();
    for (const panel of this.panels) panel.arrange?.();
    this.isArranged = true;
    this.#shownPeriod = null;
    this.#draw();
  }

  #draw() {
    if (!this.isArranged) return; // in a hidden frame, there is no width to draw in yet
    const { time, period } = this.clock;
    if (this.#reveal()) for (const panel of this.panels) panel.rescale?.();
    if (period !== this.#shownPeriod) for (const panel of this.panels) panel.showPeriod(period);
    this.#shownPeriod = period;
    for (const panel of this.panels) panel.showTime?.(time);
  }
}

new App(await unpacked(byId("data").textContent)).start();
byId("loading").remove();
