# The lab's images. A base image that has the packages already needs no network.
ARG ASTERISK_IMAGE=debian:sid-slim
ARG BASE_IMAGE=debian:trixie-slim
ARG GO_IMAGE=golang:1.26-trixie

FROM ${ASTERISK_IMAGE} AS asterisk
RUN command -v asterisk || \
    { apt-get update && apt-get install -y --no-install-recommends asterisk tzdata; }

FROM ${GO_IMAGE} AS build
WORKDIR /src
# The dependencies that are slow to compile get a layer of their own.
COPY go.mod go.sum ./
RUN go build github.com/mattn/go-sqlite3 github.com/nats-io/nats.go/jetstream github.com/nyaruka/phonenumbers \
    github.com/prometheus/client_golang/prometheus/promhttp github.com/xuri/excelize/v2
COPY . .
RUN go build -o /out/ ./cmd/... ./test/lab/tour

FROM ${BASE_IMAGE} AS pinx
RUN dpkg -s iproute2 sqlite3 tzdata >/dev/null 2>&1 || \
    { apt-get update && apt-get install -y --no-install-recommends iproute2 sqlite3 tzdata; }
COPY --from=build /out/ /usr/local/bin/
