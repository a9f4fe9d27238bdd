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
	for _, name := range call.Switches.Names() {
		words = append(words, "--switch", name)
	}
	for _, s := range call.State.Settings() {
		words = append(words, "--state", s.Fact.String()+"="+s.Value)
	}
	if call.Outcome != "" {
		words = append(words, "--outcome", string(call.Outcome))
	}
	if call.Verstat != "" {
		words = append(words, "--verstat", string(call.Verstat))
	}
	if call.SecondStage != "" {
		words = append(words, "--second-stage", string(call.SecondStage))
	}
	if call.Forward != nil {
		words = append(words, "--forwarded-by", call.Forward.By)
	}
	if call.Answer != nil {
		words = append(words, "--answered-by", call.Answer.Via)
	}
	if call.OwnOnly {
		words = append(words, "--from-menu")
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
	return (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && !strings.ContainsRune("+-_.:/=", c)
}
