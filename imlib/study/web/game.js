for (const board of document.querySelectorAll(".imlib-game > .board[hidden]")) {
  const RUNS = 200000;
  const levels = JSON.parse(board.dataset.levels);
  const part = (selector) => board.querySelector(selector);
  const parts = (selector) => [...board.querySelectorAll(selector)];
  const press = (buttons, chosen) =>
    buttons.forEach((button, number) => button.setAttribute("aria-pressed", number === chosen));
  let level, puzzle, nodes, neighbours, seeds, timers = [];

  // One independent cascade, as its successful tries: [step, from, to], seeds first.
  const cascade = () => {
    const reached = seeds.map((seed) => [0, seed, seed]);
    let active = seeds.reduce((bits, seed) => bits | (1 << seed), 0);
    for (const [step, , from] of reached)
      for (const to of neighbours[from])
        if (!(active & (1 << to)) && Math.random() < puzzle.p) {
          active |= 1 << to;
          reached.push([step + 1, from, to]);
        }
    return reached;
  };

  const estimate = () => {
    let total = 0;
    for (let run = 0; run < RUNS; run++) total += cascade().length;
    return total / RUNS;
  };

  const animate = () => {
    const carried = part(".bold");
    const place = (node) => nodes[node].getAttribute("transform").slice("translate(".length, -1);
    const pace = matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 450;
    timers.forEach(clearTimeout);
    carried.setAttribute("d", "");
    nodes.forEach((node, number) => {
      node.classList.remove("reached");
      node.setAttribute("aria-pressed", seeds.includes(number));
    });
    timers = (seeds.length === puzzle.k ? cascade() : []).map(([step, from, to]) =>
      setTimeout(() => {
        nodes[to].classList.add("reached");
        carried.setAttribute("d", `${carried.getAttribute("d")}M${place(from)}L${place(to)}`);
      }, step * pace),
    );
  };

  const comment = (score) => {
    if (seeds.length < puzzle.k) return `Choose ${puzzle.k - seeds.length} more.`;
    if (puzzle.best.some((team) => team.every((node) => seeds.includes(node))))
      return `No seeds do better. ${level.lesson}`;
    const share = Math.min(99, Math.round((100 * score) / puzzle.rivals.at(-1)[1]));
    return `That is ${share}\u00a0% of the best possible. Click someone else to change your choice.`;
  };

  const choose = (chosen) => {
    seeds = chosen.slice(-puzzle.k);
    const scores = [seeds.length ? estimate() : 0, ...puzzle.rivals.map(([, spread]) => spread)];
    scores.forEach((score, row) => {
      parts(".scores b")[row].textContent = score ? score.toFixed(1) : "–";
      parts(".scores i")[row].style.width = `${Math.min(100, (100 * score) / scores.at(-1))}%`;
    });
    part("[data-score]").dataset.score = seeds.length ? scores[0].toFixed(3) : "";
    part(".says").textContent = comment(scores[0]);
    animate();
  };

  const setChance = (number) => {
    puzzle = level.puzzles[number];
    press(parts(".chances button"), number);
    part(".task").textContent = `${level.task} News crosses a link with chance p\u00a0=\u00a0${puzzle.p}.`;
    choose(seeds);
  };

  const setLevel = (number) => {
    [level, seeds] = [levels[number], []];
    press(parts(".levels button"), number);
    part(".card").innerHTML = level.svg;
    nodes = parts(".card g");
    neighbours = nodes.map(() => []);
    for (const [u, v] of level.puzzles[0].edges) neighbours[u].push(v), neighbours[v].push(u);
    nodes.forEach((node, index) => {
      const others = () => seeds.filter((seed) => seed !== index);
      const friends = neighbours[index].map((other) => nodes[other].textContent).join(", ");
      node.dataset.node = node.textContent;
      node.setAttribute("role", "button");
      node.setAttribute("tabindex", 0);
      node.setAttribute("aria-label", `${node.textContent}, who knows ${friends}`);
      node.onclick = () => choose(seeds.includes(index) ? others() : [...seeds, index]);
      node.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        node.onclick();
      };
    });
    const chances = level.puzzles.map(({ p }, index) =>
      Object.assign(document.createElement("button"), {
        textContent: `p = ${p}`,
        onclick: () => setChance(index),
      }),
    );
    part(".chances").replaceChildren(...(chances.length > 1 ? chances : []));
    setChance(0);
  };

  const [again, ...shows] = parts(".scores button");
  again.onclick = animate;
  shows.forEach((button, row) => (button.onclick = () => choose(puzzle.rivals[row][0])));
  parts(".levels button").forEach((button, number) => (button.onclick = () => setLevel(number)));
  board.hidden = false;
  setLevel(0);
}
