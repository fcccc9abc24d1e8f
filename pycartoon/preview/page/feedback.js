// Telling of errors, notices and work that is under way.

import { byId } from "./dom.js";

const UNNOTICED_MILLISECONDS = 350;
const slowWork = new Set();

function say(text, isError) {
  byId("message").hidden = !text;
  byId("message").classList.toggle("error", isError);
  byId("message-text").textContent = text;
}

export const showNotice = (text) => say(text, false);

export const clearMessage = () => say("", false);

export function showError(error) {
  if (error.name !== "AbortError") say(error.message, true);
}

/** Shows `label` while `promise` is pending, unless that is over in a moment. */
export async function working(label, promise) {
  const work = { label };
  const update = () => (byId("progress").textContent = [...slowWork][0]?.label ?? "");
  const timer = setTimeout(() => {
    slowWork.add(work);
    update();
  }, UNNOTICED_MILLISECONDS);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    if (slowWork.delete(work)) update();
  }
}

byId("dismiss").onclick = clearMessage;
