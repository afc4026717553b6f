// Attaches a file to a document.
import { on } from "./dom.js";
import { refresh } from "./live.js";
import { drained } from "./outbox.js";
import { userHeaders } from "./page-user.js";

/**
 * Sends the file.
 * @param {string} address
 * @param {File} file
 * @returns {Promise<string>} Why it was not attached, or nothing.
 */
async function upload(address, file) {
  const body = new FormData();
  body.append("file", file);
  // A revision that was just typed must be saved first, since the file is marked with it.
  await drained();
  try {
    const headers = /** @type {Record<string, string>} */ ({ Accept: "application/json", ...userHeaders });
    const response = await fetch(address, { method: "POST", body, headers });
    return response.ok ? "" : (await response.json()).message;
  } catch {
    return "The server did not answer. Look whether the file is attached before you try again.";
  }
}

on("change", "input[data-attach]", async (/** @type {HTMLInputElement} */ input) => {
  const file = input.files?.[0];
  const status = input.closest(".attachment")?.querySelector("[role=status]");
  if (!file || !status) return;
  const most = Number(input.dataset.mostBytes);
  status.className = "muted";
  status.textContent = "Attaching…";
  const problem =
    file.size > most
      ? `${file.name} is larger than the limit of ${most / 2 ** 20} MB.`
      : await upload(input.dataset.attach ?? "", file);
  // So that choosing the same file again is a change too.
  input.value = "";
  status.className = "bad";
  status.textContent = problem;
  await refresh();
});
