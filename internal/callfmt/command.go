package callfmt

import (
	"strconv"
	"strings"
	"time"

	"pinx/routing"
)

// Arguments returns what follows `planctl route` to ask about a call, quoted for a shell.
func Arguments(call routing.Call) string {
	words := []string{"--exchange", call.Exchange, "--from", call.From}
	if call.Caller != "" {
		words = append(words, "--caller", string(call.Caller))
	}
	if call.Presentation != 0 {
		words = append(words, "--presentation", call.Presentation.String())
	}
	if !call.At.IsZero() {
		words = append(words, "--at", call.At.Format(time.RFC3339))
	}
	if call.Seed != 0 {
		words = append(words, "--seed", strconv.FormatUint(call.Seed, 10))
	}
	words = append(words, string(call.Dialled))
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, needsQuotes) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

func needsQuotes(c rune) bool {
	return (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && !strings.ContainsRune("+-_.:/", c)
}
