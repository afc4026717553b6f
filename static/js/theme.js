// Light or dark. Not a module, so that it runs before the first paint.
(() => {
  const device = matchMedia("(prefers-color-scheme: dark)");
  let chosen = "";
  try {
    chosen = localStorage.getItem("theme") ?? "";
  } catch {}
  const apply = () => (document.documentElement.dataset.theme = chosen || (device.matches ? "dark" : "light"));
  apply();
  device.addEventListener("change", apply);
  addEventListener("DOMContentLoaded", () => {
    const choice = document.getElementById("theme");
    if (!choice) return;
    choice.value = chosen;
    choice.addEventListener("change", () => {
      chosen = choice.value;
      apply();
      try {
        localStorage.setItem("theme", chosen);
      } catch {}
    });
  });
})();
