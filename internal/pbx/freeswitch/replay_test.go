package freeswitch_test

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx/freeswitch"
)

func recording(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

// These calls ran the socket application themselves, on FreeSWITCH 1.11.2 with profiles of its own.
func TestReplayDirectQuestions(t *testing.T) {
	responder := berlin(t, `
		UPDATE dial_rules SET pattern = '2XXX' WHERE dial_plan = 'de' AND means = 'local';
		INSERT INTO numbers (number, exchange, name, e164) VALUES
		  ('4302001', 'berlin', 'First', NULL), ('4302005', 'berlin', 'Second', NULL), ('4302002', 'berlin', 'Called', '+442079460123');
		DELETE FROM ddi_ranges WHERE number_prefix = '4302';
		INSERT INTO accesses (name, exchange, identity) VALUES ('2001', 'berlin', 'msn'), ('2002', 'berlin', 'fixed');
		INSERT INTO assignments (number, access) VALUES ('4302001', '2001'), ('4302005', '2001'), ('4302002', '2002');
		INSERT INTO trunks (name, exchange) VALUES ('carrier', 'berlin');`)
	for name, tt := range map[string]struct {
		endpoint string // as the administrator's context would set it
		want     []string
	}{
		"phone":         {"", []string{"_name=Second,", "_number=2005,", "]user/2002", "!Alice"}},
		"trunk-privacy": {"carrier", []string{"_number=anonymous,", "]user/2002", "!9460999", "!Carol"}},
		"isub-utf8":     {"2001", []string{"_number=anonymous,", "sip:anonymous;isub=77@", "sip:2002;isub=1234@", "!Zo"}},
	} {
		t.Run(name, func(t *testing.T) {
			input := "variable_pinx_endpoint: " + tt.endpoint + "\n" + recording(t, "testdata/direct/"+name+".from-fs")
			holds(t, decide(t, responder, input)["pinx_dial_1"], tt.want...)
		})
	}
}

// unixTime matches the time in a setting.
var unixTime = regexp.MustCompile(`:\d{10}\)`)

// A real FreeSWITCH put recordedCalls through on exactly these answers. To change one, record again.
func TestReplayCalls(t *testing.T) {
	responder := berlin(t, "")
	for _, call := range recordedCalls {
		paths, _ := filepath.Glob("testdata/calls/" + call.name + "-?.from-fs")
		if len(paths) == 0 {
			t.Errorf("%s has not been recorded", call.name)
		}
		for _, path := range paths {
			got, err := serve(responder, recording(t, path))
			want := recording(t, strings.Replace(path, ".from-fs", ".to-fs", 1))
			if err != nil || unixTime.ReplaceAllString(got, "") != unixTime.ReplaceAllString(want, "") {
				t.Errorf("%s: got %v and\n%s\nwant\n%s", path, err, got, want)
			}
		}
	}
}

// BenchmarkQuestion is the router's own work, with its log and without the network.
func BenchmarkQuestion(b *testing.B) {
	responder := berlin(b, "")
	responder.Log = zerolog.New(io.Discard)
	for _, name := range []string{"emergency", "second-number"} {
		input, r := recording(b, "testdata/calls/"+name+"-1.from-fs"), new(strings.Reader)
		conn := &readWriter{r, io.Discard}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				r.Reset(input)
				if err := freeswitch.Serve(conn, responder); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
