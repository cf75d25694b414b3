# Any image with Node 20.18 or later and npm. --changed needs git in it too.
ARG NODE_IMAGE=node:24

FROM ${NODE_IMAGE} AS build
WORKDIR /build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json LICENSE ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
COPY --from=build /build/node_modules /opt/docs-test/node_modules
COPY --from=build /build/package.json /build/LICENSE /opt/docs-test/
COPY --from=build /build/dist /opt/docs-test/dist
RUN mkdir -p /usr/local/bin /docs \
  && chown 1000:1000 /docs \
  && ln -s /opt/docs-test/dist/bin/docs-test.js /usr/local/bin/docs-test
# A user given with --user has no home folder to keep a cache in.
ENV DOCS_TEST_CACHE=/tmp/docs-test-cache
USER 1000:1000
WORKDIR /docs
ENTRYPOINT ["docs-test"]
CMD ["check"]
