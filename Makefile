# Needs Go and Node. Everything else is fetched on first use.

DATA ?= data
LISTEN ?= 127.0.0.1:8080
PREFIX ?= /usr/local
ARCHES ?= amd64 arm64
BINARY ?= bin/letterlock

# Tests and tools are compiled as the product is, so that they all share Go's build cache.
export CGO_ENABLED := 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

BIN := node_modules/.bin
GOLANGCI_VERSION := v2.15.0
GOLANGCI := .tools/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)/apidiff
OASDIFF_VERSION := v1.39.0
OASDIFF := .tools/oasdiff-$(OASDIFF_VERSION)/oasdiff
API_TYPES := web/src/api/schema.gen.ts
CLIENT := web/dist/index.html
# Folders are listed too, so that deleting a file counts as a change.
CLIENT_SOURCES := $(shell find web/src web/static web/build) go.mod LICENSE

# The packages whose tests use a running site, and so run on PostgreSQL and S3 as well.
ON_BOTH_STORAGES = $(sort $(dir $(shell grep -rlE --include='*_test.go' 'sitetest\.Main|TEST_STORAGE' ./client ./internal)))

.PHONY: build install dist test-packages run demo prepare-checks prepare-browser test-tools compat-tools check test test-go test-web test-browser test-compat reproducible bench lint format screenshots clean
.DELETE_ON_ERROR:

build: $(CLIENT)
	go build -buildvcs=false -ldflags='-s -w' -o '$(BINARY)' ./cmd/letterlock

install: build
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	install -m 0755 '$(BINARY)' '$(DESTDIR)$(PREFIX)/bin/letterlock'

dist: $(CLIENT)
	packaging/build $(ARCHES)

test-packages:
	scripts/check-packages

run: build
	bin/letterlock serve --data '$(DATA)' --listen '$(LISTEN)'

demo: build
	bin/letterlock demo

# A quick subset of lint and test. Go's cache of results skips the packages that a change does not reach.
check: lint $(CLIENT) test-tools compat-tools
	go test $$(go list ./... | grep -v /e2e/)
	go test -count=1 -run Gone ./e2e/compat
	$(BIN)/vitest run

test: test-go test-web test-browser test-compat

test-tools:
	scripts/install-test-tools

# The tests find the tools by these links, so that their versions are written only here.
compat-tools: $(APIDIFF) $(OASDIFF)
	scripts/build-releases
	ln -sf ../$(APIDIFF) ../$(OASDIFF) .tools/

# All that the checks share, so that they can then run side by side. The types come first, since writing them outdates the client.
prepare-checks: $(GOLANGCI) $(API_TYPES) $(CLIENT)

# Go's cache of results sees neither TEST_STORAGE nor the binary that tests build, so -count=1 turns it off.
test-go: $(CLIENT) test-tools
	go test -count=1 $$(go list ./... | grep -v /e2e/compat)
	TEST_STORAGE=servers go test -count=1 $(ON_BOTH_STORAGES)

test-web: node_modules/.package-lock.json test-tools
	$(BIN)/vitest run

# All that a script needs to drive a site in a browser.
prepare-browser: build test-tools
	go build -o .tools/ ./e2e/sql ./e2e/oldsite

test-browser: prepare-browser
	$(BIN)/playwright test

test-compat: compat-tools test-tools
	go test -count=1 ./e2e/compat

reproducible: node_modules/.package-lock.json
	scripts/check-reproducible

bench: build test-tools
	go run ./bench/server
	$(BIN)/tsx bench/page/main.ts
	$(BIN)/tsx bench/files/main.ts

lint: $(GOLANGCI) $(API_TYPES)
	$(GOLANGCI) run
	$(BIN)/biome ci --colors=off --error-on-warnings
	$(BIN)/tsc

format: $(GOLANGCI) node_modules/.package-lock.json
	$(GOLANGCI) fmt
	$(BIN)/biome check --write

screenshots: prepare-browser
	$(BIN)/tsx e2e/screenshots.ts

clean:
	rm -rf bin dist .tools test-results web/dist/* $(API_TYPES)

$(CLIENT): node_modules/.package-lock.json $(CLIENT_SOURCES)
	$(BIN)/tsx web/build/build.ts

$(API_TYPES): node_modules/.package-lock.json $(wildcard wire/*.go internal/server/api/*.go)
	mkdir -p .tools
	go run ./cmd/letterlock openapi > .tools/openapi.json
	$(BIN)/openapi-typescript .tools/openapi.json --output $@

node_modules/.package-lock.json: package-lock.json
	npm ci
	touch $@

$(GOLANGCI):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

$(APIDIFF):
	GOBIN='$(CURDIR)/$(@D)' go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(OASDIFF):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/oasdiff/oasdiff@$(OASDIFF_VERSION)
