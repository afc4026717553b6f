// htmx comes from the CDN, unless that fails or stalls: then the copy on this server takes over.
import { make, pause, remembered } from "./dom.js";

const source = document.querySelector('meta[name="htmx-source"]');
const STALL_MILLISECONDS = 1000;
const RETRY_CDN_AFTER = 7 * 24 * 3600 * 1000;

const load = (properties) => new Promise((onload, onerror) => document.head.append(make("script", { ...properties, onload, onerror })));

async function fromCdn() {
  const { cdn, integrity } = source.dataset;
  if (!cdn || Date.now() - remembered("localStorage", "cdn-failed-at") < RETRY_CDN_AFTER) return false;
  const loading = load({ src: cdn, integrity, crossOrigin: "anonymous" }).then(() => true, () => false);
  const loaded = await Promise.race([loading, pause(STALL_MILLISECONDS)]);
  if (!loaded) remembered("localStorage", "cdn-failed-at", Date.now());
  return loaded;
}

export const htmxReady = fromCdn().then((loaded) => loaded || load({ src: source.content })).then(() => window.htmx);
