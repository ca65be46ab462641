// The end of a game: the player beside the policies, and the orders along the chain.

function debriefPanel(match) {
  const job = work("debrief", {}, [desk.open.name, match.number]);
  const draw = (found) => {
    const chain = Object.entries(found.chain);
    const reach = extent(...chain.flatMap(([, x]) => [x.order, x.demand]));
    const orders = ([name, x]) =>
      timeChart(
        `chain ${name}`,
        `${name}${name === match.firm ? " (you)" : ""}: bullwhip ${x.bullwhip}`,
        {
          ...{ periods: match.periods, dates: match.dates, height: 150, reach },
          lines: [
            { name: "Demand", colour: COLOUR.ink, dash: DASHED, points: pointsOf(x.demand) },
            { name: "Orders", colour: COLOUR.goods, points: pointsOf(x.order) },
          ],
        },
      );
    return [
      found.has_failed && warnings(["your firm went bankrupt, which ended the game"]),
      el(
        "p",
        {},
        "Each policy has played your firm on the same demand from the customers. The most working capital comes first. This is one future, so luck plays a part, and all but adaptive plan on the true spread of that demand, which you had to learn.",
      ),
      table("Scores", found.header, found.rows, (at) => found.rows[at][0] === "You"),
      aside(
        "Working capital counts the margin on goods shipped as well as the costs, so a backlog left at the end lowers it. Bullwhip is the variance of a firm's orders over that of its demand: above 1, it passes on larger swings than it receives. The fill rate is the share of demand shipped at once.",
      ),
      folded(
        "policies",
        "What the policies do",
        el(
          "ul",
          {},
          Object.entries(found.about).map(([name, text]) =>
            el(
              "li",
              {},
              el("b", {}, name),
              `${name === found.own ? ", the firm's own," : ""} ${text}.`,
            ),
          ),
        ),
      ),
      el("h3", {}, "Orders along the chain, on one scale"),
      el("div", { class: "multiples" }, chain.map(orders)),
      notes("debrief notes", found.notes),
      commands(found.commands),
    ];
  };
  return panel("debrief", `The game is over: how ${match.firm} did`, outcome(job, draw));
}
