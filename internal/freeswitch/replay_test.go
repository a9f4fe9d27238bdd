package freeswitch_test

import (
	"os"
	"path/filepath"
	"testing"
)

func recording(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// These calls ran the socket application themselves, on FreeSWITCH 1.11.2 with profiles of its own.
func TestReplayDirectQuestions(t *testing.T) {
	desk := berlin(t, `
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
			input := "variable_pinx_endpoint: " + tt.endpoint + "\n" + recording(t, "direct/"+name+".from-fs")
			holds(t, decide(t, desk, input)["pinx_dial_1"], tt.want...)
		})
	}
}
