PREFIX ?= /usr/local
VENV := build/cache/venv
WASM := GOOS=js GOARCH=wasm

.PHONY: run site cli test browsers lint bench dist install generate

run: site
	@go run serve.go

site cli dist:
	@go run ./build $@

install:
	@go run ./build install "$(PREFIX)"

test: node_modules browsers
	go test -timeout 40m ./...

browsers:
	@.ci/need fonts-dejavu-core=/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf \
		"chromium=$$CABLESCOPE_CHROMIUM,chromium,chromium-browser,google-chrome,google-chrome-stable" \
		"firefox-esr=$$CABLESCOPE_FIREFOX,firefox-esr,firefox" webkit2gtk-driver=WebKitWebDriver xvfb=Xvfb

lint: node_modules
	@unformatted=$$(gofmt -l $$(git ls-files --cached --others --exclude-standard '*.go')); \
		[ -z "$$unformatted" ] || { echo "not gofmt-formatted: $$unformatted"; exit 1; }
	go vet ./...
	go tool staticcheck ./...
	$(WASM) go vet ./wasm/...
	$(WASM) "$$(GOOS= GOARCH= go tool -n staticcheck)" ./wasm/...
	npm run --silent lint

bench: site cli browsers $(VENV)
	@PATH="$(CURDIR)/$(VENV)/bin:$$PATH" go test ./internal/testkit/bench -run '^$$' -bench Speed -benchtime 1x -timeout 40m

generate:
	go generate ./...

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	@touch $@

$(VENV): .ci/requirements.txt
	python3 -m venv $@
	$@/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@
