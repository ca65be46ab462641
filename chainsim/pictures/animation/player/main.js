// The player: what is chosen, and which panels have to be drawn again.
//
// A panel may have `arrange` (after a choice or a resize), `showPeriod` (once a period) and
// `showTime` (on every frame).

class App {
  choice = null; // the run, party and tab that the details show
  unfolded = new Set(); // the tables that list every row
  #shownPeriod = null;

  constructor(show) {
    useDecimals(show.decimals);
    useDates(show.dates);
    this.show = show;
    this.runs = show.runs.map((run) => new Run(run, show));
    this.clock = new Clock(show.periods, () => this.#draw());
    this.network = new NetworkPanel(this);
    const others = [ChartsPanel, PaperPanel, Inspector, Controls].map((Panel) => new Panel(this));
    this.panels = [this.network, ...others];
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
    if (!prefersStillness.matches) this.clock.play();
  }

  /** The firm that the charts follow, or null for all of them. */
  get firm() {
    return this.choice && this.choice.party < this.show.firms ? this.choice.party : this.show.focus;
  }

  /** Show a party's details, at another period if one is given. A reason stops the clock. */
  choose(choice, period) {
    this.choice = choice;
    this.unfolded.clear();
    if (choice) this.network.reveal(choice.party);
    this.#arrange();
    if (choice) this.network.uncover(choice);
    if (period !== undefined) this.clock.goTo(period);
    else if (choice && choice.tab !== "books") this.clock.pause();
  }

  unfold(table) {
    this.unfolded.add(table);
    this.#shownPeriod = null;
    this.#draw();
  }

  #arrange() {
    for (const panel of this.panels) panel.arrange?.();
    this.isArranged = true;
    this.#shownPeriod = null;
    this.#draw();
  }

  #draw() {
    if (!this.isArranged) return; // in a hidden frame, there is no width to draw in yet
    const { time, period } = this.clock;
    if (period !== this.#shownPeriod) for (const panel of this.panels) panel.showPeriod(period);
    this.#shownPeriod = period;
    for (const panel of this.panels) panel.showTime?.(time);
  }
}

new App(await unpacked(byId("data").textContent)).start();
byId("loading").remove();
