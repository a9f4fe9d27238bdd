package agi_test

import (
	"errors"
	"io"
	"maps"
	"strconv"
	"strings"
	"testing"

	"pinx/internal/pbx/asterisk/agi"
	"pinx/internal/pbx/asterisk/agi/agitest"
)

// many returns variables that all have one value, and the channel that they should make.
func many(n int, value string) ([]agi.Variable, agitest.Channel) {
	variables, want := make([]agi.Variable, n), agitest.Channel{}
	for i := range variables {
		variables[i] = agi.Variable{Name: "V" + strconv.Itoa(i), Value: value}
		want[variables[i].Name] = value
	}
	return variables, want
}

func TestSet(t *testing.T) {
	for name, test := range map[string]struct {
		variables, commands int
		value               string
	}{
		"a few":                 {20, 1, "O'Neil, Pat"},
		"empty values":          {3, 1, ""},
		"more than ARRAY takes": {100, 2, ","},
		"more than a line":      {10, 3, strings.Repeat(`"`, 120)},
	} {
		variables, want := many(test.variables, test.value)
		check := func(t *testing.T, pbx *agitest.Asterisk, rw io.ReadWriter, writes int) {
			pbx.Interjection = "HANGUP\n100 result=0 Trying...\n"
			if err := accept(t, rw).Set(variables); err != nil || !maps.Equal(pbx.Channel, want) {
				t.Errorf("got %q, %v", pbx.Channel, err)
			}
			if len(pbx.Commands) != test.commands || pbx.Writes != writes {
				t.Errorf("%d commands in %d writes, want %d in %d", len(pbx.Commands), pbx.Writes, test.commands, writes)
			}
		}
		t.Run(name+" on a socket", func(t *testing.T) {
			pbx := agitest.Start(agitest.Channel{})
			check(t, pbx, pbx, 1)
		})
		t.Run(name+" on a pipe", func(t *testing.T) {
			pbx := agitest.Start(agitest.Channel{})
			check(t, pbx, conn{pbx, pbx}, test.commands)
		})
	}
}

func TestSetFillsALineAndNoMore(t *testing.T) {
	longest := 0
	for n := agi.MaxCommand - 40; n < agi.MaxCommand; n++ {
		pbx := agitest.Start(agitest.Channel{})
		switch err := accept(t, pbx).Set([]agi.Variable{{Name: "A", Value: strings.Repeat("x", n)}}); {
		case err == nil:
			longest = len(pbx.Commands[0] + "\n")
		case !errors.Is(err, agi.ErrTooLong) || pbx.Writes > 0:
			t.Fatalf("%d bytes give %v after %d writes", n, err, pbx.Writes)
		}
	}
	if longest != agi.MaxCommand {
		t.Errorf("the longest line has %d bytes, want %d", longest, agi.MaxCommand)
	}
}

func TestSetReportsARefusal(t *testing.T) {
	for reply, want := range map[string]string{
		"510 Invalid or unknown command\n":              "510",
		"511 Command Not Permitted on a dead channel\n": "511",
		"520-Invalid command syntax.\n520 End\n":        "520",
		"HANGUP\n":                                      io.ErrUnexpectedEOF.Error(),
	} {
		err := accept(t, says("agi_network: yes\n\n"+reply)).Set([]agi.Variable{{Name: "A"}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", reply, err, want)
		}
	}
}

// FuzzSet checks that text arrives whole but for its control characters, and disturbs no other
// variable: set at once, and by way of an assignment.
func FuzzSet(f *testing.F) {
	for _, seed := range []string{"", "O'Neil, Pat", `x\`, `" = "" | "x`, "x),B=(1", "][", " Büro ", "${A}$[1]", "\nEXEC Dial\x00\r"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = text[:min(len(text), 150)]
		want := agitest.Channel{"A": "1", "F(x,i)": "", "B": "2"}
		for _, c := range []byte(text) {
			if c >= ' ' {
				want["F(x,i)"] += string([]byte{c})
			}
		}
		variables := []agi.Variable{{Name: "A", Value: "1"}, {Name: "F(x,i)", Value: text}, {Name: "B", Value: "2"}}
		later := agi.Variable{Name: "LATER", Value: string(agi.AppendAssignment(nil, variables))}
		pbx := agitest.Start(agitest.Channel{})
		if err := accept(t, pbx).Set(append(variables, later)); err != nil {
			t.Fatal(err)
		}
		assigned := agitest.Assigned(pbx.Channel[later.Name])
		delete(pbx.Channel, later.Name)
		if !maps.Equal(pbx.Channel, want) || !maps.Equal(assigned, want) {
			t.Errorf("set %q and assigned %q, want %q", pbx.Channel, assigned, want)
		}
	})
}
