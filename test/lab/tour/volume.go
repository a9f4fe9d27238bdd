package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
)

// volume is where the routers leave their logs, and where the tie is cut.
const volume = "/lab/"

// A logLine is one of a router's.
type logLine struct{ Message, From string }

// readLog returns nothing for a router that has never run.
func readLog(exchange string) (lines []logLine) {
	text, _ := os.ReadFile(volume + exchange + ".log")
	for each := range bytes.Lines(text) {
		var line logLine
		if json.Unmarshal(each, &line) == nil {
			lines = append(lines, line)
		}
	}
	return lines
}

func awaitRouters(ctx context.Context, sites []string) error {
	return eventually(ctx, func(context.Context) error {
		for _, name := range sites {
			if name != carrier.name && !slices.ContainsFunc(readLog(name), func(l logLine) bool { return l.Message == "listening" }) {
				return fmt.Errorf("the router of %s has not started", name)
			}
		}
		return nil
	})
}

// A mark is how many lines each router has logged.
type mark map[string]int

func markLogs() mark {
	m := mark{}
	for _, name := range via(berlin, munich, london) {
		m[name] = len(readLog(name))
	}
	return m
}

// arrivals maps each endpoint that a call has come from since the mark to the site that it came to.
func (m mark) arrivals() map[string]string {
	next := map[string]string{}
	for name, known := range m {
		lines := readLog(name)
		for _, line := range lines[min(known, len(lines)):] {
			if line.Message == "call" {
				next[line.From] = name
			}
		}
	}
	return next
}

// pathOf returns the PBXs that a call has passed, and uses up its arrivals. A trunk's endpoint is
// the name of its far end.
func pathOf(next map[string]string, from, to account) []string {
	path := []string{carrier.name}
	if from.site != carrier {
		path = []string{cmp.Or(next[from.user], "no router")}
		delete(next, from.user)
	}
	for len(next) > 0 {
		last := path[len(path)-1]
		switch {
		case next[last] != "":
			path = append(path, next[last])
			delete(next, last)
		case last != carrier.name && next[carrier.name] != "":
			path = append(path, carrier.name)
		default: // somebody else's call
			clear(next)
		}
	}
	if to.site == carrier {
		path = append(path, carrier.name)
	}
	return path
}

// setTie asks the service tie to cut or mend the line to Munich, and waits until it has.
func setTie(ctx context.Context, cut bool) error {
	want, err := "whole\n", os.RemoveAll(volume+"cut")
	if cut {
		want, err = "cut\n", os.WriteFile(volume+"cut", nil, 0o644)
	}
	if err != nil {
		return err
	}
	return eventually(ctx, func(context.Context) error {
		if state, _ := os.ReadFile(volume + "tie"); string(state) != want {
			return errors.New("the service tie does not answer")
		}
		return nil
	})
}
