package number_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"pinx/number"
)

// notations holds one number of every kind.
var notations = []struct {
	text   string
	kind   number.Kind
	digits string
}{
	{"*31#00301234", number.Implicit, "*31#00301234"},
	{"+493023125201", number.International, "493023125201"},
	{"national:3023125201", number.National, "3023125201"},
	{"subscriber:23125201", number.Subscriber, "23125201"},
	{"e164:03023125201", number.E164, "03023125201"},
	{"pnp:730201", number.PNP, "730201"},
	{"local:201", number.Local, "201"},
	{"level1:30201", number.Level1, "30201"},
	{"level2:430201", number.Level2, "430201"},
	{"abbreviated:10", number.Abbreviated, "10"},
	{"specific:77", number.Specific, "77"},
	{"partial:01", number.Partial, "01"},
	{"x121:26245300012345", number.X121, "26245300012345"},
	{"f69:41123456", number.F69, "41123456"},
	{"nsap:39276f", number.NSAP, "39276f"},
}

func TestECMA155Table1EveryTypeHasANotation(t *testing.T) {
	if len(notations) != int(number.NSAP)+1 {
		t.Fatalf("the table has %d kinds of %d", len(notations), number.NSAP+1)
	}
	for _, c := range notations {
		n, err := number.Parse(c.text)
		if err != nil || n.Kind() != c.kind || n.Digits() != c.digits || n.String() != c.text || n != number.New(c.kind, c.digits) {
			t.Errorf("Parse(%q) = %s %q, written %q, %v", c.text, n.Kind(), n.Digits(), n, err)
		}
	}
}

func TestParseIgnoresSeparatorsAndLetterCase(t *testing.T) {
	for text, want := range map[string]string{
		"+1-(202)-555 0123":         "+12025550123",
		" (+44) 20.7946\u00a00123 ": "+442079460123",
		"020\u20117946\u20110123":   "02079460123",
		"Level1:30 201":             "level1:30201",
		"NSAP:39.276F":              "nsap:39276f",
		"international:12025550123": "+12025550123",
		"*31#+493023125201":         "*31#+493023125201",
		"+493023125201#":            "+493023125201#",
		"":                          "",
		" - ":                       "",
	} {
		if n, err := number.Parse(text); err != nil || n.String() != want || n.IsZero() != (want == "") {
			t.Errorf("Parse(%q) = %q, %v; want %q", text, n, err, want)
		}
	}
}

func TestParseSaysWhyItRefuses(t *testing.T) {
	for text, reason := range map[string]string{
		"anonymous":                        "'a' is no digit",
		"２０１":                              "'２' is no digit",
		"201\n":                            `'\n' is no digit`,
		"+":                                "no digits",
		"+#":                               "no digits",
		"++49":                             "'+' is no digit",
		"local:":                           "no digits",
		"level3:1":                         "unknown type of number",
		"nsap:392":                         "up to 20 octets",
		"nsap:3g":                          "up to 20 octets",
		"nsap:" + strings.Repeat("39", 21): "up to 20 octets",
		strings.Repeat("1", 65):            "more than 64 digits",
		strings.Repeat(" ", 1<<20):         "too long",
	} {
		n, err := number.Parse(text)
		fault, ok := errors.AsType[*number.ParseError](err)
		if !ok || !strings.Contains(fault.Reason, reason) || fault.Input != text || !n.IsZero() || len(err.Error()) > 200 {
			t.Errorf("Parse(%.40q) = %q, %.200v; want the reason %q", text, n, err, reason)
		}
	}
}

func TestECMA155OnlyAnUnknownTypeHoldsPrefixes(t *testing.T) {
	for _, c := range notations {
		want := c.kind == number.Implicit || c.kind == number.E164 || c.kind == number.PNP
		if _, err := number.Parse(c.kind.String() + ":*31#20"); (err == nil) != want {
			t.Errorf("a code before a number of type %s: got %v", c.kind, err)
		}
	}
}

func TestLevels(t *testing.T) {
	for _, c := range notations {
		level, regional := c.kind.Level()
		want := c.kind == number.Local || c.kind == number.Level1 || c.kind == number.Level2
		if regional != want || regional && number.Regional(level) != c.kind {
			t.Errorf("%s: got level %d, %t", c.kind, level, regional)
		}
	}
}

func TestJSONHoldsNotationAndWords(t *testing.T) {
	type record struct {
		N number.Number
		A number.Address
		P number.Presentation
		S number.Screening
		R number.Role
	}
	const text = `{"N":"local:201","A":"+493023125201;isub=7","P":"restricted","S":"network","R":"calling"}`
	var r record
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatal(err)
	}
	if got, err := json.Marshal(r); err != nil || string(got) != text || r.P != number.Restricted || r.S != number.Network {
		t.Errorf("got %s, %v; want %s", got, err, text)
	}
	for _, bad := range []string{`{"N":"x"}`, `{"A":"1;x"}`, `{"P":"secret"}`, `{"S":"passed"}`, `{"R":"caller"}`} {
		if json.Unmarshal([]byte(bad), &r) == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}

func TestCallPathDoesNotAllocate(t *testing.T) {
	buffer := make([]byte, 0, 128)
	for _, text := range []string{"201", "+493023125201", "level1:30201;isub=12", "nsap:39276f;isub=12;isub-encoding=nsap-bcd"} {
		allocations := testing.AllocsPerRun(100, func() {
			a, err := number.ParseAddress(text)
			if err != nil || string(a.AppendTo(buffer)) != text {
				t.Fatalf("ParseAddress(%q) = %q, %v", text, a, err)
			}
		})
		if allocations != 0 {
			t.Errorf("reading and writing %q takes %v allocations", text, allocations)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	for _, c := range notations {
		f.Add(c.text)
	}
	f.Add("+1 (202) 555-0123;isub=a%3Bb")
	f.Add(";isub=abc;ISUB-ENCODING=user")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := number.ParseAddress(text)
		if err != nil {
			return
		}
		if again, err := a.Text().Parse(); err != nil || again != a {
			t.Errorf("%q is written %q, which reads as %q, %v", text, a, again, err)
		}
		if i := strings.IndexAny(a.String(), "\"'$&,/<>@\\{|} \r\n\x00"); i >= 0 {
			t.Errorf("%q is written %q, which is unsafe in a dial string", text, a)
		}
	})
}

func TestPastedNumbers(t *testing.T) {
	for _, text := range []string{
		"\u202a+49 30 23125201\u202c", "\u200e+49\u202f30\u200923125201", "\u2066+49 30\u201323125\u2212201\u2069", "\ufeff+49 30/23125201",
		"tel:+49-30-23125201", "\u200eTEL:+493023125201", " tel://+493023125201",
	} {
		if got, err := number.Parse(text); err != nil || got != number.MustParse("+493023125201") {
			t.Errorf("%+q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"201\n202", "201\t202", "tel:local:201", "tel:help"} {
		if got, err := number.Parse(text); err == nil {
			t.Errorf("%+q: got %v, want an error", text, got)
		}
	}
}
