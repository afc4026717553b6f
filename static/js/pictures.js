// A logo in, and any chart out.
import { make, on } from "./dom.js";
import { send } from "./outbox.js";
import { toast } from "./toasts.js";

const [MOST_WIDTH, MOST_HEIGHT, MOST_CHARACTERS] = [900, 400, 400_000];

// Drawn again at print size, since the logo is stored in the project and in its history.
on("change", "input[data-picture]", async (input) => {
  const image = await createImageBitmap(input.files[0]).catch(() => null);
  if (!image) return toast("action", "That file cannot be read as a picture. Use a PNG or a JPEG.", { trouble: true });
  const canvas = make("canvas");
  let value;
  for (let scale = Math.min(1, MOST_WIDTH / image.width, MOST_HEIGHT / image.height); !value || value.length > MOST_CHARACTERS; scale *= 0.75) {
    Object.assign(canvas, { width: Math.ceil(image.width * scale), height: Math.ceil(image.height * scale) });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    value = canvas.toDataURL("image/png");
  }
  send(() => ({ op: "set", path: JSON.parse(input.dataset.picture), value }), ({ ok, message }) => ok || toast("action", message, { trouble: true }));
});

on("click", "[data-save-chart]", (button) => {
  const markup = new XMLSerializer().serializeToString(button.parentElement.querySelector("svg"));
  const href = URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" }));
  make("a", { href, download: `${document.title.split(" · ")[0]} ${button.dataset.saveChart}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
});
