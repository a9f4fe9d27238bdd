package routertest_test

import (
	"io"
	"strings"
	"testing"

	"pinx/test/routertest"
)

// Every test of "no failed decision" rests on this.
func TestAnAnswerThatBreaksOffIsAnError(t *testing.T) {
	routertest.ForBoth(t, func(t *testing.T, pbx routertest.PBX) {
		for _, said := range []string{"", "connect\n\n", "connect\n\nsendmsg\n", "SET VARIABLE PINX_TRY 1\n"} {
			router := struct {
				io.Reader
				io.Writer
			}{strings.NewReader(said), io.Discard}
			if _, err := pbx.Ask(router, "201", "202"); err == nil {
				t.Errorf("%q passed for an answer", said)
			}
		}
	})
}
