// Sends the user's changes, and says beside each control what came of it.

const DOUBLE_CLICK = { ms: 500, pixels: 8 };

/** The latest message of each control, which shows it in its element `data-message`. @type {Map<string, Message>} */
const messages = new Map();

/** The latest change. Each waits for the one before it, so that the run gets them in the user's order. */
let sending = Promise.resolve(true);

/** @param {string} control */
function messageOf(control) {
  return html("p", { class: "message", role: "status", "data-message": control });
}

/** A warning of the run's as a sentence. @param {string} warning */
function asSentence(warning) {
  return `${warning[0].toUpperCase()}${warning.slice(1)}.`;
}

/** Those of a message's warnings that still hold. @param {Message} message */
function standing({ warnings = [] }) {
  return warnings.filter((warning) => views[0]?.status?.warnings?.includes(warning));
}

function drawMessages() {
  for (const element of document.querySelectorAll("[data-message]")) {
    const message = messages.get(element.getAttribute("data-message") ?? "") ?? { text: "" };
    const warnings = standing(message);
    setText(element, [message.text, ...warnings.map(asSentence)].join(" "));
    element.classList.toggle("fault", Boolean(message.isFault || warnings.length));
  }
}

/** Older news of success makes way. @param {string} control @param {Message} message */
function say(control, message) {
  for (const [other, old] of messages) if (!old.isFault && !standing(old).length) messages.delete(other);
  messages.set(control, message);
  drawMessages();
}

/** Only a refusal shows that nothing was done: a request may arrive although its answer does not. @param {unknown} error @returns {Message} */
function failure(error) {
  const isRefusal = error instanceof Refusal && error.status < 500;
  return { isFault: true, text: isRefusal ? `Nothing was changed: ${error.message}` : "The run did not confirm this, so it may or may not have been done." };
}

/**
 * Makes a change, and tells whether it was made. Its message names the run's time, so that it stays true after later changes.
 * @param {string} control @param {string} done such as "Paused" @param {() => object} makeChange called when its turn has come
 * @param {string} [faultAt] the control that shows a failure, if it is another
 */
function send(control, done, makeChange, faultAt = control) {
  return (sending = sending.then(async () => {
    const known = views[0]?.status?.warnings ?? [];
    /** @type {Run} */
    let status;
    try {
      status = await (await api("changes", { method: "POST", body: JSON.stringify(makeChange()) })).json();
    } catch (error) {
      say(faultAt, failure(error));
      return false;
    }
    // `poll` tells of a lost connection.
    await refresh().catch(() => {});
    messages.delete(faultAt);
    say(control, { text: `${done} at ${runTime(status.seconds)}.`, warnings: status.warnings?.filter((warning) => !known.includes(warning)) });
    return true;
  }));
}

/** Makes a double click or a held key one command. Its repeat would undo a pause or a removal. */
function ignoreRepeats() {
  let last = { clientX: NaN, clientY: NaN, timeStamp: 0 };
  const swallow = (/** @type {Event} */ event) => {
    if (!(event.target instanceof Element) || !event.target.closest(".live button, button.live")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  const onClick = (/** @type {MouseEvent} */ event) => {
    // A click by the keyboard has no count and no place.
    if (!event.detail) return;
    // Not every touch screen counts its taps.
    const isNear = Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < DOUBLE_CLICK.pixels;
    if (event.detail > 1 || (isNear && event.timeStamp - last.timeStamp < DOUBLE_CLICK.ms)) swallow(event);
    last = event;
  };
  addEventListener("click", onClick, true);
  addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.target instanceof Element && event.target.closest(".live") && event.preventDefault(), true);
}
