package pbx

import (
	"slices"
	"strings"

	"pinx/number"
	"pinx/routing"
)

// HistoryHeader carries a call's history over a tie. Like HopsHeader it is sent only on ties, and
// believed only from them.
const HistoryHeader = "X-Pinx-History"

// A history is written as entries that each end in a full stop, such as
//
//	level2:430201_no-answer.level2:430202_rang.
//
// That is safe in a variable, a dial string and a header of either PBX.
const (
	rang = "rang" // stands for the reason in the entry of History.Rang
	// maxEntries is more than routing lets a call have, so a longer history is still refused there.
	maxEntries = 32
)

var reasons = []routing.Reason{
	routing.Always, routing.Deflected, routing.Member, routing.Served,
	routing.Reason(routing.Busy), routing.Reason(routing.NoAnswer), routing.Reason(routing.Unreachable),
}

func writeHistory(h *routing.History) string {
	if h == nil {
		return ""
	}
	b := make([]byte, 0, 128)
	add := func(n number.Number, reason string) { b = append(append(append(n.AppendTo(b), '_'), reason...), '.') }
	for _, d := range h.Forwarded {
		add(d.From, string(d.Reason))
	}
	if !h.Rang.IsZero() {
		add(h.Rang, rang)
	}
	return string(b)
}

// readHistory passes over what it cannot read, which a later release may have written.
func readHistory(text string) *routing.History {
	if text == "" {
		return nil
	}
	var h routing.History
	for entry := range strings.SplitSeq(strings.TrimSpace(text), ".") {
		written, reason, _ := strings.Cut(entry, "_")
		n, err := number.Parse(written)
		switch {
		case err != nil:
		case reason == rang:
			h.Rang = n
		case slices.Contains(reasons, routing.Reason(reason)) && len(h.Forwarded) < maxEntries:
			h.Forwarded = append(h.Forwarded, routing.Diversion{From: n, Reason: routing.Reason(reason)})
		}
	}
	return &h
}
