# make run [IN=photo.jpg] [OUT=big.png]   build the command, and enlarge a picture to twice its size
# make view [IN=photo.jpg]                build the viewer, and open a picture in it
# make build                              build bin/gpuresize
# make test [TESTFLAGS=-v]                run the tests
# make bench                              time it beside other resizers, and print the tables of docs/performance.md
# make registers                          compile the shaders for AMD GPUs, and rewrite tools/registers/README.md
# make dist [TARGETS=deb] [VERSION=1.0]   build the .deb and the archives into dist/
# make generate                           write the generated files again
#
# On Debian and Ubuntu, all but the last install the system packages that they lack.

IN = testdata/coffee.png
OUT = out.png

# File names reach the recipe through the environment and unexpanded, so neither make nor the shell reads them as code.
override IN := $(value IN)
override OUT := $(value OUT)
export IN OUT

.PHONY: run view build test bench bench-cpu bench-gpu bench-command registers dist generate

run: build
	@bin/gpuresize -v -- "$$IN" "$$OUT"

view:
	@scripts/with-opengl.sh --for-viewer go build -o bin/gpuresize-view ./cmd/gpuresize-view
	@bin/gpuresize-view -- "$$IN"

build:
	@scripts/with-opengl.sh go build -o bin/gpuresize ./cmd/gpuresize

test:
	@scripts/with-opengl.sh --for-tests go test $(TESTFLAGS) ./...
	@scripts/with-opengl.sh --for-tests scripts/with-display.sh go -C ebitenresize test $(TESTFLAGS) ./...

bench: bench-cpu bench-gpu bench-command

bench-cpu:
	@scripts/install-packages.sh gcc libc6-dev pkg-config libzimg-dev libswscale-dev
	@go -C tools run ./bench/cpu

bench-gpu:
	@scripts/install-packages.sh gcc libc6-dev pkg-config libgl-dev libegl1 libgl1-mesa-dri
	@go -C tools run ./bench/gpu

bench-command: build
	@scripts/install-packages.sh libvips-tools
	@go -C tools run ./bench/command

registers:
	@scripts/install-packages.sh gcc libc6-dev pkg-config libgl-dev libegl1 libgl1-mesa-dri
	@go -C tools run ./registers -update registers/README.md

dist:
	@scripts/dist.sh $(TARGETS)

generate:
	cd tools && go generate ./...
