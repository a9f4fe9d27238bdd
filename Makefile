.PHONY: build test race lint bench dist clean

build:
	go build -o bin/ ./cmd/...

# What cannot run on this machine is skipped, and listed at the end. With CI=true a missing Asterisk fails.
test:
	-test/setup-asterisk
	go run ./test/summary -timeout 40m ./...

# The packages in which goroutines share a plan.
race:
	go test -race -timeout 30m ./internal/daemon ./internal/reload ./internal/natsync ./internal/console

lint:
	go vet ./...
	golangci-lint run

# BENCH=Route runs one of them.
BENCH = .
bench:
	-test/setup-asterisk 22
	go test -v -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 60m ./test/bench

dist:
	packaging/dist

clean:
	rm -rf bin dist
