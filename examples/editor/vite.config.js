const target = "http://127.0.0.1:8080";

export default {
  server: { proxy: { "/api": { target }, "/collab/": { target, ws: true } } },
  build: { chunkSizeWarningLimit: 1000 },
};
