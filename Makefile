GO      ?= go
PREFIX  ?= $(HOME)/.local
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
BIN     ?= bin
DIST    ?= dist
DEMO    ?= demo
# What `make dist` packs, as GOOS-GOARCH.
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64
# Options for `make bench`, such as BENCH='--cases build --sets ecoli'; see bin/sxbench run --help.
BENCH ?=

BUILD    = CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-s -w -X github.com/sxindex/sx/cmd/internal/cli.version=$(VERSION)'
COMMANDS = ./cmd/sxbuild ./cmd/sxquery
SHA256   = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

.PHONY: build test demo lint tools bench dist install clean

build:
	$(BUILD) -o "$(BIN)/" $(COMMANDS)

test:
	$(GO) test ./...

demo: build
	$(BUILD) -o "$(BIN)/" ./bench/sxsim
	mkdir -p "$(DEMO)"
	$(BIN)/sxsim demo > $(DEMO)/pangenome.fa
	$(BIN)/sxsim reads $(DEMO)/pangenome.fa 1 --length 1200 > $(DEMO)/gene.fa
	$(BIN)/sxsim reads $(DEMO)/pangenome.fa 1 --length 20 --errors 0 > $(DEMO)/primers.fa
	$(BIN)/sxsim reads $(DEMO)/pangenome.fa 3 > $(DEMO)/reads.fa
	$(BIN)/sxbuild -o $(DEMO)/pangenome.sx $(DEMO)/pangenome.fa
	$(BIN)/sxquery locate $(DEMO)/pangenome.sx $(DEMO)/primers.fa -m 1 --header
	$(BIN)/sxquery count $(DEMO)/pangenome.sx $(DEMO)/primers.fa --header
	$(BIN)/sxquery genomes $(DEMO)/pangenome.sx $(DEMO)/gene.fa --header
	$(BIN)/sxquery align $(DEMO)/pangenome.sx $(DEMO)/gene.fa --header | cut -f1,5-11
	$(BIN)/sxquery mems $(DEMO)/pangenome.sx $(DEMO)/reads.fa --count --header
	$(BIN)/sxquery screen $(DEMO)/pangenome.sx $(DEMO)/reads.fa -o $(DEMO)/kept.fa.gz

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	$(GO) vet ./...
	golangci-lint run ./...

# The simulator and the benchmark harness, beside the commands that they measure.
tools: build
	$(BUILD) -o "$(BIN)/" ./bench/sxsim ./bench/sxbench ./bench/sxtime

bench: tools
	$(BIN)/sxbench run $(BENCH)

dist: $(PLATFORMS:%=dist-%)
	cd "$(DIST)" && $(SHA256) $(PLATFORMS:%=sx-$(VERSION)-%.tar.gz) > SHA256SUMS

dist-%: NAME = sx-$(VERSION)-$*
dist-%:
	rm -rf "$(DIST)/$(NAME)"
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(BUILD) -o "$(DIST)/$(NAME)/" $(COMMANDS)
	cp -R LICENSE README.md docs workflow "$(DIST)/$(NAME)/"
	tar -C "$(DIST)" --exclude .snakemake -czf "$(DIST)/$(NAME).tar.gz" $(NAME)
	rm -rf "$(DIST)/$(NAME)"

install:
	$(BUILD) -o "$(DESTDIR)$(PREFIX)/bin/" $(COMMANDS)

clean:
	rm -rf bin demo dist
