// Shows the link for a reviewer who has just been invited. The server gives it only once.
import { make, on } from "./dom.js";

on("form:answered", "#invite", (/** @type {HTMLFormElement} */ form, /** @type {CustomEvent} */ { detail }) => {
  const copy = make("button", { type: "button", className: "small" }, "Copy");
  copy.dataset.copy = "";
  const link = make("p", {}, make("code", {}, detail.link), " ", copy);
  // Added to the earlier ones, which may not have been copied yet.
  form.querySelector("#invited")?.prepend(make("p", {}, detail.message), link);
  link.scrollIntoView({ block: "nearest" });
});
