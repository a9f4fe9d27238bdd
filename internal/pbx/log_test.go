package pbx_test

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"pinx/internal/pbx"
	"pinx/internal/sip"
	"pinx/number"
	"pinx/routing"
)

var revision = regexp.MustCompile(`,"revision":\d+`)

func TestLogHasALineForEachDecision(t *testing.T) {
	desk, log := berlin(t, "")
	forwarded := dials("201", "200", sip.Headers{})
	forwarded.Forward = &routing.Forward{By: "202", Count: 1}
	for report, want := range map[*pbx.Report]string{
		dials("201", "300", sip.Headers{}): `"from":"201","dialled":"300","caller":"level2:430201","action":"dial","destination":"level2:430300","via":"202","legs":2`,
		dials("201", "*98", sip.Headers{}): `"from":"201","dialled":"*98","caller":"level2:430201","action":"service","service":"voicemail"`,
		dials("201", "20", sip.Headers{}):  `"from":"201","dialled":"20","caller":"level2:430201","action":"incomplete","cause":28,"reason":"more digits must follow 20"`,
		forwarded:                          `"from":"201","dialled":"200","forwarded_by":"202","caller":"level2:430201","action":"dial","destination":"level2:430200","via":"reception","legs":1`,
	} {
		log.Reset()
		desk.Route(report)
		if got := revision.ReplaceAllString(log.String(), ""); got != `{"level":"info","call":"1.2",`+want+`,"message":"call"}`+"\n" {
			t.Errorf("got %s want %s", got, want)
		}
	}
}

func TestLogMasksRestrictedNumbers(t *testing.T) {
	desk, log := berlin(t, "INSERT INTO blocked_callers (prefix) VALUES ('+494066969124')")
	withheld := sip.Headers{Asserted: `"Clinic" ` + outsider, Privacy: "id"}
	blocked := sip.Headers{Asserted: "<sip:+494066969124@carrier>", Privacy: "id"}
	for name, ask := range map[string]func(){
		"a caller":            func() { desk.Route(dials("carrier-a", "+493023125201", withheld)) },
		"seen by an override": func() { desk.Route(dials("carrier-a", "+493023125200", withheld)) },
		"blocked":             func() { desk.Route(dials("carrier-a", "+493023125201", blocked)) },
		"by a prefix":         func() { desk.Route(dials("lobby", "*31#202", sip.Headers{})) },
		"who answers": func() {
			desk.Connected(&pbx.Answer{From: "reception", Callee: pbx.Party{Endpoint: "carrier-a", Headers: withheld}})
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
	desk, log := berlin(t, "")
	desk.Log = desk.Log.Level(zerolog.ErrorLevel)
	desk.Route(dials("201", "202", sip.Headers{}))
	desk.Route(dials("lobby", "112", sip.Headers{}))
	var line struct{ Level, Location, From string }
	if err := json.Unmarshal([]byte(log.String()), &line); err != nil || line.Level != pbx.EmergencyLevel || line.Location != "+493023125200" || line.From != "lobby" {
		t.Errorf("logged %s", log)
	}
}

func TestLogKeepsACallersTextInItsField(t *testing.T) {
	desk, log := berlin(t, "")
	desk.Route(dials("201", number.Text("\",\"level\":\"emergency\"}\n\xff"+strings.Repeat("9", 5000)), sip.Headers{}))
	var line struct{ Level string }
	if err := json.Unmarshal([]byte(log.String()), &line); err != nil || line.Level != "info" || log.Len() > 1000 {
		t.Errorf("logged %s", log)
	}
}
