package pbx_test

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/pbx/sipheader"
	"pinx/number"
	"pinx/routing"
)

var revision = regexp.MustCompile(`,"revision":\d+`)

func TestLogHasALineForEachDecision(t *testing.T) {
	responder, log := berlin(t, "")
	forwarded := dials("201", "200", sipheader.Headers{})
	forwarded.Forward = &routing.Forward{By: "202", Count: 1}
	for report, want := range map[*pbx.Report]string{
		dials("201", "300", sipheader.Headers{}): `"from":"201","dialled":"300","caller":"level2:430201","action":"dial","destination":"level2:430300","via":"202","legs":2`,
		dials("201", "*98", sipheader.Headers{}): `"from":"201","dialled":"*98","caller":"level2:430201","action":"service","service":"voicemail"`,
		dials("201", "20", sipheader.Headers{}):  `"from":"201","dialled":"20","caller":"level2:430201","action":"incomplete","cause":28,"reason":"20 is not a whole number yet"`,
		forwarded:                                `"from":"201","dialled":"200","forwarded_by":"202","caller":"level2:430201","forwarded":"level2:430202_deflected.","action":"dial","destination":"level2:430200","via":"reception","legs":1`,
	} {
		log.Reset()
		responder.Route(report)
		if got := revision.ReplaceAllString(log.String(), ""); got != `{"level":"info","call":"1.2",`+want+`,"message":"call"}`+"\n" {
			t.Errorf("got %s want %s", got, want)
		}
	}
}

func TestLogMasksRestrictedNumbers(t *testing.T) {
	responder, log := berlin(t, "INSERT INTO blocked_callers (prefix) VALUES ('+494066969124')")
	withheld := sipheader.Headers{Asserted: `"Clinic" ` + outsider, Privacy: "id"}
	blocked := sipheader.Headers{Asserted: "<sip:+494066969124@carrier>", Privacy: "id"}
	for name, ask := range map[string]func(){
		"a caller":            func() { responder.Route(dials("carrier-a", "+493023125201", withheld)) },
		"seen by an override": func() { responder.Route(dials("carrier-a", "+493023125200", withheld)) },
		"blocked":             func() { responder.Route(dials("carrier-a", "+493023125201", blocked)) },
		"by a prefix":         func() { responder.Route(dials("lobby", "*31#202", sipheader.Headers{})) },
		"who answers": func() {
			responder.Connected(&pbx.Answer{From: "reception", Callee: pbx.Party{Endpoint: "carrier-a", Headers: withheld}})
		},
	} {
		log.Reset()
		ask()
		if line := log.String(); !strings.Contains(line, `"***"`) || regexp.MustCompile("6696912|Clinic|401").MatchString(line) {
			t.Errorf("%s: logged %s", name, line)
		}
	}
}

func TestLogShowsAnEmergencyAtAnyLevel(t *testing.T) {
	responder, log := berlin(t, "")
	responder.Log = responder.Log.Level(zerolog.ErrorLevel)
	responder.Route(dials("201", "202", sipheader.Headers{}))
	responder.Route(dials("lobby", "112", sipheader.Headers{}))
	var line struct{ Level, Location, From string }
	if err := json.Unmarshal([]byte(log.String()), &line); err != nil || line.Level != pbx.EmergencyLevel || line.Location != "+493023125200" || line.From != "lobby" {
		t.Errorf("logged %s", log)
	}
}

func TestLogKeepsACallersTextInItsField(t *testing.T) {
	responder, log := berlin(t, "")
	responder.Route(dials("201", number.Text("\",\"level\":\"emergency\"}\n\xff"+strings.Repeat("9", 5000)), sipheader.Headers{}))
	var line struct{ Level string }
	if err := json.Unmarshal([]byte(log.String()), &line); err != nil || line.Level != "info" || log.Len() > 1000 {
		t.Errorf("logged %s", log)
	}
}

func TestDebugLogHasEachLeg(t *testing.T) {
	responder, log := berlin(t, "")
	responder.Log = responder.Log.Level(zerolog.DebugLevel)
	responder.Route(dials("201", "006990009123", sipheader.Headers{}))
	if want := `"via":"carrier-a","called":"+496990009123","message":"leg"`; !strings.Contains(log.String(), want) {
		t.Errorf("logged %s, want %s", log, want)
	}
}
