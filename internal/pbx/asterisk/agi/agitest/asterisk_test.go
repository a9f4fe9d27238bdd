package agitest_test

import (
	"io"
	"maps"
	"strings"
	"testing"

	"pinx/internal/pbx/asterisk/agi/agitest"
)

// Other packages' tests rely on the stand-in being as strict as Asterisk.

func TestRefusesWhatAsteriskWouldMangle(t *testing.T) {
	for _, line := range []string{"SET VARIABLE A " + strings.Repeat("x", 2032) + "\n", "SET VARIABLE A x", "SET VARIABLE A \x00\n"} {
		if _, err := io.WriteString(agitest.Start(agitest.Channel{}), line); err == nil {
			t.Errorf("took %.40q", line)
		}
	}
}

func TestSecondCommandWaitsForCloseWrite(t *testing.T) {
	a := agitest.Start(agitest.Channel{})
	if _, err := io.WriteString(a, "SET VARIABLE A 1\nSET VARIABLE __B \"2 3\"\n"); err != nil || len(a.Channel) != 1 {
		t.Errorf("got %q, %v", a.Channel, err)
	}
	if err := a.CloseWrite(); err != nil || a.Channel["B"] != "2 3" {
		t.Errorf("got %q, %v", a.Channel, err)
	}
}

func TestUnescapedTextShiftsValues(t *testing.T) {
	got, want := agitest.Assigned(`ARRAY(A,F(x,i),B,C,D)=1\,2,"3,4",(5,6,7`), agitest.Channel{"A": "1,2", "F(x,i)": "3,4", "B": "(5,6,7", "C": "", "D": ""}
	if !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
