package replay_test

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"pinx/internal/replay"
	"pinx/plan"
	"pinx/store"
)

const office = `
INSERT INTO regions (name) VALUES ('main');
INSERT INTO dial_plans (name) VALUES ('main');
INSERT INTO exchanges (name, region, dial_plan, country, area_code, emergency_caller, time_zone)
  VALUES ('main', 'main', 'main', 'DE', '30', '+493023125200', 'Europe/Berlin');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES ('main', '', '[1-8]XX', 'local'), ('main', '0', 'X.', 'public');
INSERT INTO classes (name) VALUES ('national');
INSERT INTO class_rules (class, prefix) VALUES ('national', '49');
INSERT INTO numbers (number, exchange) VALUES ('200', 'main'), ('201', 'main'), ('202', 'main'), ('203', 'main'), ('204', 'main'), ('205', 'main');
INSERT INTO accesses (name, exchange, default_number) SELECT number, exchange, number FROM numbers;
UPDATE accesses SET class = 'national' WHERE name = '202';
INSERT INTO assignments (number, access) SELECT name, name FROM accesses;
INSERT INTO numbers (number, exchange, service) VALUES ('300', 'main', NULL), ('400', 'main', 'queue');
INSERT INTO assignments (number, access) VALUES ('300', '201'), ('300', '202');
INSERT INTO numbers (number, exchange) VALUES ('510', 'main');
INSERT INTO accesses (name, exchange) VALUES ('kim', 'main');
INSERT INTO assignments (number, access) VALUES ('510', 'kim');
INSERT INTO members (number, member) VALUES ('205', '+447700900123');
INSERT INTO ddi_ranges VALUES ('2', '+4930231252', 2);
INSERT INTO trunks (name, exchange) VALUES ('carrier', 'main'), ('sim-box', 'main');
INSERT INTO routes (trunk, plan, prefix, weight) VALUES ('carrier', 'e164', '4', 0), ('carrier', 'emergency', '', 0), ('carrier', 'e164', '33', 1), ('sim-box', 'e164', '33', 1);
INSERT INTO schedules (name) VALUES ('open');
INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES ('open', 'mon', 'fri', '09:00', '17:00');
INSERT INTO switches (name, exchange) VALUES ('night', 'main');
INSERT INTO forwards (number, reason, target) VALUES ('203', 'unanswered', 'service:leave-message'), ('204', 'no-answer', '+447700900123');
INSERT INTO forwards (number, target, schedule, closed) VALUES ('200', 'service:closed', 'open', 1);
INSERT INTO forwards (number, target, switch) VALUES ('200', '201', 'night');
`

func compiled(t testing.TB, sql string) *plan.Plan {
	t.Helper()
	p, err := store.Compile(t.Context(), sql)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// master writes rows of Master.csv, each given as channel|dst|dstchannel|lastapp|lastdata|disposition|time.
// They are on a Monday at ten, unless they say otherwise.
func master(rows ...string) string {
	channel := func(name string) string {
		if name == "" || strings.Contains(name, "/") {
			return name
		}
		return "PJSIP/" + name + "-0000002a"
	}
	var b strings.Builder
	for _, row := range rows {
		c := strings.Split(row+"||||||", "|")
		at := "2027-01-04 " + cmp.Or(c[6], "10:00:00")
		fmt.Fprintf(&b, `"","04066969900",%q,"office","",%q,%q,%q,%q,%q,"",%[6]q,0,0,%q,"DOCUMENTATION"`+"\n",
			c[1], channel(c[0]), channel(c[2]), c[3], c[4], at, cmp.Or(c[5], "ANSWERED"))
	}
	return b.String()
}

func run(t testing.TB, p *plan.Plan, records string, o replay.Options) *replay.Report {
	t.Helper()
	report, err := replay.Run(t.Context(), p, p.Exchanges[0], strings.NewReader(records), o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// verdicts lists what came of the calls.
func verdicts(r *replay.Report) string {
	words := strings.Repeat("same ", r.Same)
	for _, g := range r.Groups {
		words += strings.Repeat(string(g.Cause)+" ", g.Count)
	}
	for _, g := range r.Remarks {
		words += "(" + string(g.Cause) + ") "
	}
	for _, s := range r.Skips {
		words += "skip:" + string(s.Reason) + " "
	}
	return strings.TrimSpace(words)
}

func freeswitch(caller, dst, context, answer, cause string) string {
	return fmt.Sprintf(`"",%q,%q,%q,"2027-01-04 10:00:00",%q,"2027-01-04 10:00:09","9","0",%q,"a","",""`+"\n", caller, dst, context, answer, cause)
}

var statements = regexp.MustCompile(`(?:INSERT|UPDATE) .*;`)

// TestVerdicts also applies each mend that has SQL, after which the call must go the same.
func TestVerdicts(t *testing.T) {
	const answered = "2027-01-04 10:00:01"
	p := compiled(t, office)
	for _, c := range []struct{ name, records, want string }{
		{"a phone", master("201|202|202|Dial|PJSIP/202,20"), "same"},
		{"chan_sip", master("SIP/201-08a1b2c3|202|SIP/202-08a1b2c4|Dial|SIP/202|20"), "same"},
		{"a phone that is off", master("201|202||Dial|PJSIP/202|NO ANSWER"), "same"},
		{"e164", master("201|004066969900|carrier|Dial|PJSIP/+494066969900@carrier"), "same"},
		{"national", master("201|004066969900|carrier|Dial|PJSIP/04066969900@carrier,60,T"), "same (other-format)"},
		{"international", master("201|000447700900123|carrier|Dial|PJSIP/carrier/sip:447700900123@sip.example.net"), "same (other-format)"},
		{"local", master("201|023125999|SIP/carrier-0000002b|Dial|SIP/carrier/23125999"), "same (other-format)"},
		{"no number", master("201|004066969900|carrier|Hangup"), "same"},
		{"emergency", master("201|0112|carrier|Dial|PJSIP/112@carrier"), "same"},
		{"a DID", master("carrier|03023125201|201|Dial|PJSIP/201"), "same"},
		{"a ring group", master("203|300|202|Dial|PJSIP/201&PJSIP/202", "203|300|201|Dial|PJSIP/201&PJSIP/202|NO ANSWER"), "same"},
		{"a transfer", master("201|202|202|Dial|PJSIP/202", "201|204|204|Dial|PJSIP/204||10:00:30"), "same"},
		{"follow-me", master("Local/0044@out-00000001;2|0044|carrier|Dial|PJSIP/+447700900123@carrier",
			"201|205|205|Dial|PJSIP/205&Local/0044@out|NO ANSWER", "201|205|Local/0044@out-00000001;1|Dial|PJSIP/205&Local/0044@out"), "same"},
		{"voicemail at once", master("201|203||VoiceMail|203@default,u"), "same"},
		{"voicemail after ringing", master("201|203|203|Dial|PJSIP/203|NO ANSWER", "201|203||VoiceMail|203||10:00:20"), "same"},
		{"a forward", master("201|204|204|Dial|PJSIP/204|NO ANSWER", "201|204|carrier|Dial|PJSIP/+447700900123@carrier||10:00:20"), "same"},
		{"closed", master("carrier|03023125200||Playback|closed||08:59:00"), "same"},
		{"night service", master("carrier|03023125200|201|Dial|PJSIP/201"), "same (needs-switch)"},
		{"a queue", master("201|400|202|Queue|sales"), "same"},
		{"either trunk", master("201|00033199001234|carrier|Dial|PJSIP/+33199001234@carrier", "203|00033199001234|sim-box|Dial|PJSIP/+33199001234@sim-box"), "same same"},
		{"barred by both", master("202|000447700900123||Congestion||FAILED"), "same"},
		{"a wrong number", master("201|777||Playback|pbx-invalid"), "same"},
		{"no failover", master("201|004066969900|carrier|Dial|PJSIP/+494066969900@carrier|FAILED", "201|004066969900|sim-box|Dial|PJSIP/+494066969900@sim-box"), "same (no-failover)"},
		{"no voicemail after ringing", master("201|202|202|Dial|PJSIP/202|NO ANSWER", "201|202||VoiceMail|202"), "same (no-voicemail)"},

		{"an unknown phone", master("kim-desk|202|202|Dial|PJSIP/202"), "unknown-endpoint"},
		{"an unknown trunk", master("201|004066969900|IAX2/peer-1234|Dial|IAX2/me:hunter@peer/04066969900"), "unknown-target"},
		{"an unknown group", master("203|6000|201|Dial|PJSIP/201&PJSIP/202", "203|6000|202|Dial|PJSIP/201&PJSIP/202|NO ANSWER"), "unknown-number"},
		{"a second number", master("203|601|201|Dial|PJSIP/201"), "unknown-number"},
		{"an unknown DID", master("carrier|03023125900|201|Dial|PJSIP/201"), "unknown-did"},
		{"a block of DIDs", master("carrier|03023125810|kim|Dial|PJSIP/kim"), "unknown-did"},
		{"a menu", master("carrier|03023125200||BackGround|welcome"), "no-service"},
		{"a queue after hours", master("carrier|03023125200|202|Queue|sales||18:00:00"), "forwarded"},
		{"another prefix", master("201|904066969900|carrier|Dial|PJSIP/+494066969900@carrier"), "no-dial-rule"},
		{"a speed dial", master("201|*1|carrier|Dial|PJSIP/+494066969900@carrier"), "no-dial-rule"},
		{"no prefix", master("201|04066969900|carrier|Dial|PJSIP/+494066969900@carrier"), "other-number"},
		{"a tech prefix", master("201|004066969900|carrier|Dial|PJSIP/77#+494066969900@carrier"), "other-number"},
		{"no route", master("201|00012125550100|carrier|Dial|PJSIP/+12125550100@carrier"), "no-route"},
		{"another trunk", master("201|000447700900123|sim-box|Dial|PJSIP/+447700900123@sim-box"), "other-trunk"},
		{"barred", master("202|000447700900123|carrier|Dial|PJSIP/+447700900123@carrier"), "barred"},
		{"not barred", master("201|000447700900123||Hangup||NO ANSWER"), "not-barred"},
		{"a service", master("201|*97||VoiceMailMain|201"), "no-service"},
		{"no voicemail", master("201|202||VoiceMail|202"), "no-voicemail"},
		{"open", master("carrier|03023125200|200|Dial|PJSIP/200||17:00:00"), "forwarded"},
		{"a third member", master("200|300|201|Dial|PJSIP/201&PJSIP/203|NO ANSWER", "200|300|203|Dial|PJSIP/201&PJSIP/203"), "fewer-phones"},
		{"another phone", master("201|202|204|Dial|PJSIP/204"), "other-target"},
		{"an own DID", master("201|003023125202|carrier|Dial|PJSIP/03023125202@carrier"), "stays-inside"},

		{"a Goto", master("carrier|s|201|Dial|PJSIP/201"), "skip:rewritten"},
		{"a menu's key", master("carrier|2|201|Dial|PJSIP/201"), "skip:rewritten"},
		{"an own leg", master("Local/201@x-00000001;2|201|201|Dial|PJSIP/201"), "skip:own-leg"},
		{"originated", master("201|||AppDial2|(Outgoing Line)"), "skip:originated"},
		{"a guest", master("SIP/203.0.113.9-00000001|900||Playback|demo"), "skip:guest"},
		{"no reason", master("201|202||Hangup||NO ANSWER"), "skip:no-outcome"},

		{"FreeSWITCH", freeswitch("201", "202", "default", answered, "NORMAL_CLEARING"), "same"},
		{"FreeSWITCH from outside", freeswitch("04066969900", "03023125201", "public", "", "ORIGINATOR_CANCEL"), "same"},
		{"FreeSWITCH to no number", freeswitch("201", "777", "default", answered, "NORMAL_CLEARING"), "unknown-number"},
		{"FreeSWITCH refusing", freeswitch("201", "777", "default", "", "NO_ROUTE_DESTINATION"), "same"},
		{"FreeSWITCH after a transfer", freeswitch("04066969900", "400", "default", answered, "NORMAL_CLEARING"), "skip:rewritten"},
		{"FreeSWITCH's channels", master("sofia/internal/201@pbx|202|sofia/internal/sip:x7@192.0.2.22|bridge|{a=b,c=d}user/202@pbx|NORMAL_CLEARING"), "same"},
		{"FreeSWITCH's gateway", master("sofia/internal/201@pbx|000447700900123|sofia/external/+447700900123|bridge|sofia/gateway/sim-box/+447700900123|NORMAL_CLEARING"), "other-trunk"},
	} {
		t.Run(c.name, func(t *testing.T) {
			report := run(t, p, c.records, replay.Options{})
			if got := verdicts(report); got != c.want || strings.Contains(report.String(), "hunter") {
				t.Fatalf("got %q, want %q\n%s", got, c.want, report)
			}
			for _, g := range append(report.Groups, report.Remarks...) {
				if mend := statements.FindString(g.Mend); mend != "" {
					after := run(t, compiled(t, office+mend), c.records, replay.Options{})
					if got := verdicts(after); !strings.HasPrefix(got, "same") || strings.Contains(got, string(g.Cause)) {
						t.Errorf("after %s\n%s", mend, after)
					}
				}
			}
		})
	}
}

var mixed = master(
	"201|*97||VoiceMailMain|||08:00:00", "201|202|202|Dial|PJSIP/202||08:10:00", "201|904066969900|carrier|Dial|PJSIP/04066969900@carrier||08:20:00",
	"201|s||Hangup|||08:30:00", "202|904066969901|carrier|Dial|PJSIP/04066969901@carrier||08:40:00", "202|201|201|Dial|PJSIP/201||08:50:00",
	"202|112|carrier|Dial|PJSIP/112@carrier||09:00:00")

func TestGroupsComeCommonestFirst(t *testing.T) {
	p := compiled(t, office)
	if got, want := verdicts(run(t, p, mixed, replay.Options{})), "same same same no-dial-rule no-dial-rule no-service skip:rewritten"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := verdicts(run(t, p, mixed, replay.Options{Skip: []string{"202", "no-service"}})), "no-dial-rule skip:asked skip:rewritten"; got != want {
		t.Errorf("with --skip: got %s, want %s", got, want)
	}
}

func TestTimeZone(t *testing.T) {
	records := master("carrier|03023125200|200|Dial|PJSIP/200||08:30:00")
	for zone, want := range map[*time.Location]string{nil: "forwarded", time.UTC: "same"} {
		if got := verdicts(run(t, compiled(t, office), records, replay.Options{Zone: zone})); got != want {
			t.Errorf("%v: got %s, want %s", zone, got, want)
		}
	}
}

func TestKeep(t *testing.T) {
	p := compiled(t, office)
	if kept := run(t, p, mixed, replay.Options{Keep: []int{6}}).Kept; len(kept) != 1 || kept[0].Name != "replay: 202 dials 201 at 2027-01-04 08:50:00" {
		t.Errorf("got %v", kept)
	}
	if kept := run(t, p, mixed, replay.Options{Sample: true}).Kept; len(kept) != 2 || kept[1].Call.Dialled != "112" {
		t.Errorf("the sample is %v", kept)
	}
	for row, want := range map[int]string{1: "goes differently", 4: "it was skipped", 99: "holds no call"} {
		_, err := replay.Run(t.Context(), p, p.Exchanges[0], strings.NewReader(mixed), replay.Options{Keep: []int{row}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("row %d: got %v, want %s", row, err, want)
		}
	}
}

// FuzzRun holds that the counts add up, and that no text of a row can act on a terminal.
func FuzzRun(f *testing.F) {
	p := compiled(f, office)
	f.Add(mixed)
	f.Add(master("201|205|Local/0@o-1;1|Dial|PJSIP/205&Local/0@o", "Local/0@o-1;2|0|DAHDI/i1/5-1|Dial|DAHDI/g1/5", "sofia/a/201|202|sofia/a/b|bridge|[a]user/202"))
	for _, name := range []string{"csv", "freepbx", "freeswitch"} {
		text, err := os.ReadFile("cdr/testdata/" + name + ".csv")
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, records string) {
		r, err := replay.Run(t.Context(), p, p.Exchanges[0], strings.NewReader(records), replay.Options{Sample: true})
		if err != nil {
			return
		}
		grouped := 0
		for _, g := range r.Groups {
			grouped += g.Count
		}
		if grouped != r.Different || r.Same+r.Different+r.Skipped > r.Rows || strings.ContainsAny(r.String(), "\x1b\r\x00") {
			t.Errorf("%q", r)
		}
	})
}

// BenchmarkMillionRows reports the memory that the process has taken from the system, so run it alone.
func BenchmarkMillionRows(b *testing.B) {
	p := compiled(b, office)
	for b.Loop() {
		records, w := io.Pipe()
		go func() { w.CloseWithError(writeMonth(w, 1_000_000)) }()
		report, err := replay.Run(b.Context(), p, p.Exchanges[0], records, replay.Options{})
		if err != nil || report.Same != 600_000 || report.Different != 200_000 {
			b.Fatal(err, report)
		}
	}
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	b.ReportMetric(float64(m.Sys)/1e6, "MB")
}

// writeMonth writes five rows for each four calls: one to a ring group, one out, one in, and one that differs.
func writeMonth(w io.Writer, rows int) error {
	var text []byte
	for i := range rows {
		call, outside := i-i%5/4, fmt.Sprintf("40669%05d", i%100_000)
		c := [5][4]string{
			{"201", "00" + outside, "carrier", "PJSIP/+49" + outside + "@carrier"}, {"carrier", "03023125203", "203", "PJSIP/203"},
			{"202", "90" + outside, "carrier", "PJSIP/0" + outside + "@carrier"},
			{"203", "300", "201", "PJSIP/201&PJSIP/202"}, {"203", "300", "202", "PJSIP/201&PJSIP/202"},
		}[i%5]
		at := time.Unix(1799049600+2*int64(call), 0).UTC()
		text = fmt.Appendf(text, `"","0%s","%s","office","""A Caller"" <0%[1]s>","PJSIP/%[3]s-%08x","PJSIP/%s-%08x","Dial","%s,30,tT","%s","%[8]s","%[8]s",9,5,"ANSWERED","DOCUMENTATION","%d.%d",""`+"\n",
			outside, c[1], c[0], call, c[2], i, c[3], at.Format(time.DateTime), at.Unix(), call)
		if len(text) > 1<<16 || i == rows-1 {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	return nil
}
