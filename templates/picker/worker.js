// Keeps the picker's page, so that it reloads without Wi-Fi. Every other request passes by.
const ASSETS = [{% for url in assets.all %}"{{ url|escapejs }}", {% endfor %}];
const CACHE = `pickweb-picker ${ASSETS}`;
const PAGE = /^\/waves\/\d+\/pick\/$/;
const PATIENCE_MILLISECONDS = 3000;

async function keep(url, response) {
  if (response.ok && !response.redirected) await (await caches.open(CACHE)).put(url, response.clone());
  return response;
}

addEventListener("install", (event) => {
  skipWaiting();
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(ASSETS)));
});

addEventListener("activate", (event) => {
  const takeOver = async () => {
    for (const name of await caches.keys()) if (name !== CACHE) await caches.delete(name);
    // The page that registered this worker was loaded without it.
    for (const { url } of await clients.matchAll({ includeUncontrolled: true })) {
      if (PAGE.test(new URL(url).pathname)) await fetch(url).then((page) => keep(url, page), () => {});
    }
    await clients.claim();
  };
  event.waitUntil(takeOver());
});

async function page(request) {
  const kept = await caches.match(request.url);
  const fresh = fetch(request).then((response) => keep(request.url, response));
  if (!kept) return fresh;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, kept));
  return Promise.race([fresh.then((response) => (response.status >= 500 ? kept : response), () => kept), late]);
}

addEventListener("fetch", (event) => {
  const { pathname, search } = new URL(event.request.url);
  if (PAGE.test(pathname)) event.respondWith(page(event.request));
  else if (ASSETS.includes(pathname + search)) event.respondWith(caches.match(event.request).then((kept) => kept ?? fetch(event.request)));
});
