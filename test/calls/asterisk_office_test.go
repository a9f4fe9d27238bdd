package calls_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pinx/test/rig"
)

// manualsNumbers gives the services in the manual's examples numbers in the office.
const manualsNumbers = `INSERT INTO numbers (number, exchange, service) VALUES
	('30330', 'berlin', 'attendant'), ('30331', 'berlin', 'on-duty'), ('30332', 'berlin', 'try-on-duty'),
	('30333', 'berlin', 'support'), ('30334', 'berlin', 'bare-queue');`

// TestAsteriskOffice tries Asterisk's own features beside the plan, set up by the examples in docs/asterisk.md.
func TestAsteriskOffice(t *testing.T) {
	t.Parallel()
	for _, flavour := range []rig.Flavour{rig.Asterisk22, rig.Asterisk16} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			files := rig.FilesIn(t, "testdata/asterisk-office")
			berlin := rig.NewSite(t, flavour, rig.NewPlan(t, office+manualsNumbers+addExamples(t, files)), "berlin")
			berlin.Files = files
			if err := os.Mkdir(filepath.Join(berlin.Dir, "cdr-csv"), 0o755); err != nil {
				t.Fatal(err)
			}
			berlin.Start(t)
			play(t, slices.Concat(records, manualsServices, keys, manualsHooks), berlin)
		})
	}
}

var example = regexp.MustCompile("(?ms)^```(ini|sql)\n(?:; (\\w+\\.conf)\n)?(.*?)^```")

// addExamples adds the manual's dialplan, and each example that names its file, and returns its SQL.
func addExamples(t *testing.T, files map[string]string) (sql string) {
	t.Helper()
	page, err := os.ReadFile(filepath.Join(rig.Checkout(), "docs", "asterisk.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range example.FindAllStringSubmatch(string(page), -1) {
		switch language, file, text := m[1], m[2], m[3]; {
		case language == "sql":
			sql += text
		case file != "":
			files[file] += text
		case strings.HasPrefix(text, "[pinx-"):
			files["extra.conf"] += text
		}
	}
	return sql
}

// isRecorded waits for an answered call's record, which has no other source or destination before it.
func (s *scene) isRecorded(account, src, dst string) {
	s.Helper()
	path := filepath.Join(s.Dir, "cdr-csv", "Master.csv")
	var rows [][]string
	s.eventually("the call is recorded", func() bool {
		text, _ := os.ReadFile(path) // it is not there before the first call
		rows, _ = csv.NewReader(strings.NewReader(string(text))).ReadAll()
		return slices.ContainsFunc(rows, func(row []string) bool { return row[14] == "ANSWERED" })
	})
	for _, row := range rows {
		if row[1] != src || row[2] != dst || row[14] == "ANSWERED" && row[0] != account {
			s.Errorf("the record is %q, want the account %q, the source %s and the destination %s", row, account, src, dst)
		}
	}
	s.must(os.Remove(path), "start the records afresh")
}

// records come first, while no other call's record is still to be written.
var records = []scenario{
	{"record/desk-and-outside", func(s *scene) {
		out := s.dial("201", "204")
		out.rings("204").answersAndTalks(out, pai("204"))
		s.isRecorded("", "201", "30204")
		out = s.dial("201", mobileDialled)
		out.rings("carrier-a").answersAndTalks(out)
		s.isRecorded("201", "201", mobile)
	}},
	{"record/forwarded", func(s *scene) {
		out := s.ddi("204")
		out.rings("204").forwards(mobileDialled)
		out.rings("carrier-a").answersAndTalks(out)
		s.isRecorded("204", outsiderDialled, "30204")
	}},
	{"record/voicemail", func(s *scene) {
		out := s.dial("201", "208")
		out.rings("202").replies(486)
		out.leavesMessage("208")
		s.isRecorded("", "201", "30208")
	}},
	{"record/pin", func(s *scene) {
		out := s.dial("guest", mobileDialled).isAnswered()
		out.keysIn("97531#")
		talk(out.party, s.rings("carrier-a").answers().party)
		s.isRecorded("pat", "401", mobile)
	}},
}

var manualsServices = []scenario{
	{"menu/attendant", func(s *scene) {
		s.ddi("330").isAnswered().keysIn("401")
		s.rings("guest").from(outsiderDialled)
		s.ddi("330").isAnswered().keysIn("*76")
		s.rings("reception")
	}},
	{"menu/lends-rights-on-purpose", func(s *scene) {
		s.ddi("331").rings("carrier-a").to(mobile).from("+493023125200")
		out := s.dial("guest", "332")
		out.rings("carrier-a").to(mobile).replies(486)
		out.rings("reception").from("401")
	}},
	{"queue/shows-the-caller-and-no-mailbox-takes-the-call", func(s *scene) {
		out := s.ddi("333")
		out.rings("202").from(outsiderDialled).replies(486)
		out.rings("207").from(outsiderDialled).answersAndTalks(out)
	}},
	{"queue/withheld-caller", func(s *scene) {
		out := s.ddi("333", "Privacy: id")
		out.rings("202").anonymously().neverSaw("4066969123")
		out.rings("207")
	}},
	{"queue/a-members-302", func(s *scene) {
		out := s.ddi("333")
		out.rings("207").replies(486)
		out.rings("202").forwards(mobileDialled)
		out.rings("carrier-a").to(mobile).from("+493023125202").answersAndTalks(out)
	}},
	{"queue/a-member-transfers", func(s *scene) {
		out := s.ddi("333")
		out.rings("207").replies(486)
		out.rings("202").answers().transfers("sip:205@pbx")
		talk(out.isAnswered().party, s.rings("205").from(outsiderDialled).answers().party)
	}},
	{"queue/colr", func(s *scene) {
		out := s.dial("201", "333")
		out.rings("202").replies(486)
		out.rings("207").answersAndTalks(out, pai("207"))
		out.neverSaw("207", "Counsel")

		out = s.dial("201", "334")
		out.rings("207").replies(180).answersAndTalks(out, pai("207"))
		out.neverSaw("207", "Counsel")
	}},
	{"old-codes", func(s *scene) {
		s.dial("guest", "*43").rings(rig.Probe).to("echo-test")
		s.dial("guest", "*44").isRefused(1)
		s.dial("guest", "*43"+mobileDialled).fails()
		out := s.ddi("204")
		out.rings("204").forwards("*43")
		out.isRefused(21)
	}},
}

// reaches waits until a key gets from one party to the other, and so the call is bridged.
func (p party) reaches(other party) {
	p.s.Helper()
	other.isConnected()
	p.presses("5")
	other.hears("5")
}

// transfersByKey presses a feature's keys, waits for the dial tone, and dials.
func (p party) transfersByKey(feature, digits string) {
	p.s.Helper()
	p.presses(feature)
	p.keysIn(digits + "#")
}

var keys = []scenario{
	{"key/transfer-by-the-callee", func(s *scene) {
		out := s.ddi("201")
		in := out.rings("201").answers()
		out.isAnswered().reaches(in.party)
		in.transfersByKey("##", mobileDialled)
		s.rings("carrier-a").to(mobile).from("+493023125201")
	}},
	{"key/transfer-by-the-caller", func(s *scene) {
		out, in := s.connect("201", mobileDialled, "carrier-a")
		in.reaches(out.party)
		out.transfersByKey("##", "204")
		s.rings("204").to("204")
	}},
	{"key/transfer-with-the-phones-rights", func(s *scene) {
		out, in := s.connect("201", "204", "204")
		out.reaches(in.party)
		in.transfersByKey("##", "000441134960555")
		out.isReleased()
	}},
	{"key/attended-transfer", func(s *scene) {
		out := s.ddi("201")
		in := out.rings("201").answers()
		out.isAnswered().reaches(in.party)
		in.transfersByKey("*2", "204")
		target := s.rings("204").from("201").answers()
		in.reaches(target.party)
		in.hangsUp()
		target.isTold(outsiderDialled)
		out.presses("##1")
		target.hears("5##1")
	}},
	{"key/never-for-a-trunk", func(s *scene) {
		out := s.ddi("201")
		in := out.rings("201").answers()
		out.isAnswered().reaches(in.party)
		out.presses("##*2#72")
		in.hears("5##*2#72")

		out, in = s.connect("204", mobileDialled, "carrier-a")
		in.reaches(out.party)
		in.presses("##*2#72")
		out.hears("5##*2#72")
	}},
	{"key/never-for-a-groups-trunk", func(s *scene) {
		out := s.dial("201", "312")
		out.rings("204").replies(180)
		in := out.rings("munich").answers()
		in.reaches(out.isAnswered().party)
		in.presses("##*2#72")
		out.hears("5##*2#72")
	}},
	{"key/parking", func(s *scene) {
		for _, phone := range []string{"205", "207"} {
			out, in := s.connect("201", "204", "204")
			out.reaches(in.party)
			in.presses("#72")
			in.isReleased()
			fetcher := s.dial(phone, "591").isAnswered()
			fetcher.isTold("201")
			talk(fetcher.party, out.party)
			if out.neverSaw("207", "Counsel"); phone == "205" {
				out.isTold("205")
			}
		}
	}},
}

var manualsHooks = []scenario{
	{"hook/recording", func(s *scene) {
		recordings := func() int {
			names, _ := filepath.Glob(filepath.Join(s.Dir, "monitor", "*.wav")) // the pattern is well formed
			return len(names)
		}
		before := recordings()
		out := s.dial("201", "205")
		out.rings("205").replies(486)
		out.rings("206").answersAndTalks(out)
		s.eventually("the call is recorded", func() bool { return recordings() == before+1 })
	}},
	{"hook/emergency", func(s *scene) {
		out := s.dial("annex", "112")
		alert := s.rings("reception").from("402").named("Emergency 112 from annex")
		out.rings("carrier-a").to("112").answersAndTalks(out) // while the hook still waits
		alert.hangsUp()
	}},
}
