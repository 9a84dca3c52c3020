// Each agent's colour, which is the same in every view and for the whole run.

/** Okabe and Ito's colours, and then Tol's. Further ones are spread round the wheel. */
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#aa4499", "#7f7fdd", "#7bd0bf", "#b5485d", "#8c6d46"];
const NO_COLOUR = "#999999";

/** The agents in the order of their first appearance. It only ever grows at its end. @type {string[]} */
let agentNames = [];

/** @param {string} name */
function colourOf(name) {
  const index = agentNames.indexOf(baseName(name));
  if (index < 0) return NO_COLOUR;
  return PALETTE[index] ?? `oklch(${index % 2 ? 0.8 : 0.5} 0.13 ${(137.5 * index) % 360})`;
}

/** An agent's name after a patch of its colour. @param {string} name */
function swatch(name) {
  return html("span", { class: "swatch" }, html("i", { style: `background:${colourOf(name)}` }), name);
}
