// The data flow: memories in the middle, the agents that write complete solutions on the left, the others on the right.

const BOX = { width: 184, height: 46, pitch: 56, gap: 84 };
const MOST_DRAWN = 60;

/** @typedef {{ name: string, kind: string, copies: number, rate: number, bests: number, bounds: number, state: string, wiring: Wiring }} Group */

/** An agent's copies as one. @param {Agent[]} agents @param {Past} history @param {(agent: Agent) => number} rateOf @returns {Group[]} */
function groupsOf(agents, history, rateOf) {
  return [...Map.groupBy(agents, ({ name }) => baseName(name))].slice(0, MOST_DRAWN).map(([name, copies]) => {
    const present = presentCopies(copies);
    const total = (/** @type {Agent[]} */ some, /** @type {(agent: Agent) => number} */ count) => some.reduce((sum, copy) => sum + count(copy), 0);
    const states = present.map(({ state }) => state ?? "working");
    return {
      name,
      kind: copies[0].kind,
      copies: present.length,
      rate: total(present, rateOf),
      bests: total(copies, (copy) => copy.new_best),
      bounds: total(copies, (copy) => copy.new_bound ?? 0),
      state: states.includes("working") ? "working" : states[0],
      wiring: own(history.agents, name) ?? {},
    };
  });
}

/** @param {Wiring} wiring */
function edgesOf({ reads = [], writes = [] }) {
  return [...reads, ...writes];
}

/** @param {string} look @param {number[]} corner @param {string} name @param {string} facts @param {string} tip @param {number} part fills the bar along its foot */
function box(look, [x, y], name, facts, tip, part, colour = "var(--blue)") {
  const isMemory = look === "memory";
  const inset = isMemory ? 20 : 8;
  return svg(
    "g",
    { class: look, transform: `translate(${x},${y})`, style: `--colour:${colour}` },
    svg("title", {}, tip),
    svg("rect", { width: BOX.width, height: BOX.height, rx: isMemory ? 23 : 7 }),
    svg("rect", { class: "level", x: inset, y: BOX.height - 6, width: (BOX.width - 2 * inset) * Math.min(part, 1), height: 3, rx: 1.5 }),
    svg("text", { class: "name", x: BOX.width / 2, y: 19, "text-anchor": "middle" }, name),
    svg("text", { x: BOX.width / 2, y: 35, "text-anchor": "middle" }, facts),
  );
}

/** @param {number[]} from @param {number[]} to @param {string} look @param {number} width */
function arrow([x1, y1], [x2, y2], look, width) {
  const [neck, middle] = [x2 - 9 * Math.sign(x2 - x1), (x1 + x2) / 2];
  return [
    svg("path", { class: `edge ${look}`, "stroke-width": width, d: `M${x1},${y1}C${middle},${y1} ${middle},${y2} ${neck},${y2}` }),
    svg("path", { class: `head ${look}`, d: `M${x2},${y2}L${neck},${y2 - 5}v10z` }),
  ];
}

/** @param {Agent[]} agents @param {Past} history @param {Memory[]} all @param {(agent: Agent) => number} rateOf */
function drawGraph(agents, history, all, rateOf) {
  const groups = groupsOf(agents, history, rateOf);
  // Memories in the order of their first use, and agents beside theirs, so that few arrows cross.
  const uses = groups.flatMap(({ wiring }) => edgesOf(wiring));
  const memories = all.filter(({ name }) => uses.includes(name)).sort((a, b) => uses.indexOf(a.name) - uses.indexOf(b.name)).slice(0, MOST_DRAWN);
  const indexOf = (/** @type {string} */ name) => memories.findIndex((memory) => memory.name === name);
  const isLeft = (/** @type {Group} */ { wiring }) => wiring.writes?.some((name) => memories[indexOf(name)]?.holds === "complete") ?? true;
  const level = (/** @type {Group} */ { wiring }) => edgesOf(wiring).reduce((sum, name, _, names) => sum + indexOf(name) / names.length, 0);
  groups.sort((a, b) => level(a) - level(b));
  const sides = [groups.filter(isLeft), groups.filter((group) => !isLeft(group))];
  const height = BOX.pitch * Math.max(sides[0].length, sides[1].length, memories.length, 4.5);
  const corner = (/** @type {number} */ column, /** @type {number} */ index, /** @type {number} */ count) =>
    [1 + column * (BOX.width + BOX.gap), (height * (index + 0.5)) / count - BOX.height / 2];
  const bests = Math.max(1, ...groups.map((group) => group.bests));

  const [edges, boxes] = [svg("g", {}), svg("g", {})];
  sides.forEach((side, isRight) => side.forEach((group, index) => {
    const [x, y] = corner(2 * isRight, index, side.length);
    const link = (/** @type {string} */ name, /** @type {boolean} */ writes) => {
      if (indexOf(name) < 0) return;
      const [memoryX, memoryY] = corner(1, indexOf(name), memories.length);
      const offset = BOX.height / 2 + (writes ? -7 : 7);
      const agentEnd = [isRight ? x : x + BOX.width, y + offset];
      const memoryEnd = [isRight ? memoryX + BOX.width : memoryX, memoryY + offset];
      const look = group.wiring.fills ? "write fills" : "write";
      edges.append(...(writes ? arrow(agentEnd, memoryEnd, look, 1 + 0.8 * Math.log10(1 + group.rate)) : arrow(memoryEnd, agentEnd, "", 1)));
    };
    group.wiring.reads?.forEach((name) => link(name, false));
    group.wiring.writes?.forEach((name) => link(name, true));
    const isIdle = !["working", "waiting"].includes(group.state);
    const credit = group.bounds ? `${BRIEF.format(group.bounds)} new bounds` : `${BRIEF.format(group.bests)} new best`;
    const facts = `${isIdle ? group.state : `${BRIEF.format(Number(group.rate.toFixed(1)))}/s`} · ${credit}`;
    const name = shorten(group.name, 26) + (group.copies > 1 ? ` ×${group.copies}` : "");
    boxes.append(box(isIdle ? "agent idle" : "agent", [x, y], name, facts, `${group.name}: ${group.kind}`, group.bests / bests, colourOf(group.name)));
  }));
  memories.forEach(({ name, size = 0, capacity, policy, holds }, index) => {
    const facts = `${size} of ${capacity} · ${policy ?? holds}`;
    boxes.append(box("memory", corner(1, index, memories.length), shorten(name, 26), facts, `${name}: ${holds}`, size / capacity));
  });
  const viewBox = `0 0 ${3 * BOX.width + 2 * BOX.gap + 2} ${height}`;
  byId("graph").replaceChildren(svg("svg", { viewBox, role: "img", "aria-label": "The data flow. The tables below have its figures." }, edges, boxes));
  // Only now can the texts be measured.
  const room = BOX.width - 16;
  for (const text of [...boxes.querySelectorAll("text")].filter((text) => text.getComputedTextLength() > room)) fill(text, { textLength: room, lengthAdjust: "spacingAndGlyphs" }, []);
}
