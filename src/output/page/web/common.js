// What the views share. Users' text only ever enters the page as a text node.
"use strict";

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @template {Element} T
 * @param {T} element @param {Record<string, string | number>} attributes @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves an unchanged text alone, so that a screen reader does not repeat it. @param {Element} element @param {string} text */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Shows a notice, or hides it if there is no text. @param {string} id @param {string} text */
function tell(id, text) {
  setText(byId(id), text);
  byId(id).hidden = !text;
}

/**
 * Looks up a user's name, which may be one such as `constructor`.
 * @template T @param {Record<string, T> | undefined} record @param {string} name
 */
function own(record, name) {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** A number without a float's noise. @param {number | null | undefined} value */
function shown(value, digits = 15) {
  return value == null ? "" : String(Number(value.toPrecision(digits)));
}

const BRIEF = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} count */
function briefCount(count) {
  return count < 1e5 ? String(count) : BRIEF.format(count);
}

/** @param {string} text @param {number} length */
function shorten(text, length) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** About `count` round numbers in a range. @param {number} low @param {number} high @param {number} count */
function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** The name in the team file, which copies share. @param {string} name */
function baseName(name) {
  return name.split("#")[0];
}
