# .ci/image.mjs carries out these steps without Docker, so RUN lines use relative paths only.

FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY migrations migrations
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/package.json ./
COPY --from=build /app/dist dist
# 1000 is the base image's user "node". It can write to data/ and to nothing else under /app.
RUN mkdir bin data game \
  && ln -s ../dist/src/cli/main.js bin/tickwarden \
  && chown 1000:1000 data
USER 1000:1000
ENV NODE_ENV=production \
  PATH=/app/bin:$PATH \
  DATA_DIR=/app/data \
  PLAYGROUND=false \
  HOST=0.0.0.0 \
  ADMIN_HOST=0.0.0.0
VOLUME /app/data
EXPOSE 4000 4001 4002
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.ADMIN_PORT || 4002}/healthz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["tickwarden"]
CMD ["start"]
