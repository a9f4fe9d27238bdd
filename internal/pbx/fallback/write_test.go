package fallback

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"

	"pinx/store"
	"pinx/test/plantest"
)

// What the dialplans do with calls is tested on real PBXs, in test/calls.

var writers = map[string]func(*Site, io.Writer) error{
	"asterisk":   (*Site).WriteAsterisk,
	"freeswitch": (*Site).WriteFreeSWITCH,
}

func written(t testing.TB, s *Site, pbx string) string {
	t.Helper()
	var b strings.Builder
	if err := writers[pbx](s, &b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSizeIsAFewLinesForEachPhone(t *testing.T) {
	const phones = 3000
	p := plantest.Compile(t, large(phones))
	s := build(t, p, p.Exchanges[0])
	for pbx := range writers {
		if lines := strings.Count(written(t, s, pbx), "\n"); lines > 7*phones {
			t.Errorf("%s: %d lines for %d phones", pbx, lines, phones)
		}
	}
}

func TestOnePlanGivesOneDialplan(t *testing.T) {
	p := plantest.Compile(t, store.ExampleSQL)
	first, second := build(t, p, p.Exchange("berlin")), build(t, p, p.Exchange("berlin"))
	for pbx := range writers {
		if written(t, first, pbx) != written(t, second, pbx) {
			t.Errorf("%s: two exports differ", pbx)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	p := plantest.Compile(t, strings.ReplaceAll(flat, "'office'", "'${SHELL(x)}-->'")+`UPDATE numbers SET name = '${SHELL(x)};<a>--|~,';`)
	s := build(t, p, p.Exchanges[0])
	for pbx := range writers {
		if text := written(t, s, pbx); strings.Contains(text, "SHELL(") || !strings.Contains(text, "%24%7BSHELL%28x%29%7D%3B%3Ca%3E%2D%2D%7C%7E%2C") {
			t.Errorf("%s: the names are not encoded", pbx)
		}
	}
}

func TestFreeSWITCHDialplanIsWellFormed(t *testing.T) {
	p := plantest.Compile(t, flat+`UPDATE trunks SET dial_string = '{sip_h_X-Note=<a&b>}sofia/gateway/main/{number}' WHERE name = 'main';`)
	var dialplan struct {
		Actions []struct {
			Data string `xml:"data,attr"`
		} `xml:"context>extension>condition>action"`
	}
	if err := xml.Unmarshal([]byte(written(t, build(t, p, p.Exchanges[0]), "freeswitch")), &dialplan); err != nil {
		t.Fatal(err)
	}
	if want := "[sip_h_X-Note=<a&b>]sofia/gateway/main/911"; !strings.Contains(fmt.Sprint(dialplan), want) {
		t.Errorf("no action dials %s", want)
	}
}

func BenchmarkExport(b *testing.B) {
	p := plantest.Compile(b, large(5000))
	for b.Loop() {
		s := build(b, p, p.Exchanges[0])
		for pbx := range writers {
			b.ReportMetric(float64(len(written(b, s, pbx))), pbx+"-bytes")
		}
	}
}
