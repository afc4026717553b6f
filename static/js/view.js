// Controls that change only what this tab shows: search, filters, pages, trials. They live in the address.
import { currentAddress, replaceAddress } from "./address.js";
import { on } from "./dom.js";
import { refresh } from "./live.js";

export function setParams(params, dropOthers = false) {
  const address = new URL(dropOthers ? location.pathname : currentAddress(), location.href);
  for (const [name, value] of Object.entries({ page: "", before: "", ...params })) {
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
  }
  if (dropOthers) for (const control of document.querySelectorAll("[type=search], select[data-param]")) control.value = "";
  replaceQuery(address);
}

export function replaceQuery(address) {
  replaceAddress(address);
  refresh();
}

function follow({ dataset, type, value }) {
  // A date is the reader's own day, not UTC's.
  setParams({ [dataset.param]: value, ...(type === "date" && { zone: String(new Date().getTimezoneOffset()) }) });
}

on("input", "input[data-param], select[data-param]", follow);
on("click", "button[data-param]", follow);

on("click", "[data-toggle]", ({ dataset, value }) => {
  const chosen = new Set(currentAddress().searchParams.get(dataset.toggle)?.split(","));
  if (!chosen.delete(value)) chosen.add(value);
  setParams({ [dataset.toggle]: [...chosen].join(",") });
});

// With no trial under way, a slider rests on the target, wherever that has moved.
document.addEventListener("page:morphed", () => {
  for (const slider of document.querySelectorAll("[type=range][data-param]")) {
    slider.value = currentAddress().searchParams.get(slider.dataset.param) ?? slider.defaultValue;
  }
});
