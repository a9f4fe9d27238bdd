package adopt_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pinx/internal/callfmt"
	"pinx/internal/edit"
	"pinx/internal/importer/adopt"
	"pinx/internal/importer/newsite"
	"pinx/internal/importer/pbxconf"
	"pinx/number"
	"pinx/plan"
	"pinx/routing"
	"pinx/store"
)

// site is a plan as init makes it.
type site struct {
	*testing.T
	path string
}

var berlin = newsite.Site{Country: "DE", AreaCode: "30", MainNumber: "+493023125200"}

func newSite(t *testing.T, s newsite.Site) site {
	t.Helper()
	s.Exchange, s.Trunk = "main", "carrier"
	draft, err := s.Plan(t.Context())
	path := filepath.Join(t.TempDir(), "plan.db")
	if err == nil {
		err = store.Create(t.Context(), path, draft.SQL)
	}
	if err != nil {
		t.Fatal(err)
	}
	return site{t, path}
}

func (s site) try(config *pbxconf.Config, o adopt.Options) (*adopt.Report, error) {
	o.Exchange = func(p *plan.Plan) (*plan.Exchange, error) { return p.Exchanges[0], nil }
	return adopt.Run(s.Context(), s.path, "files", config, o, edit.Options{})
}

// adopt imports a configuration, and sees that doing it again changes nothing, with or without the options.
func (s site) adopt(config *pbxconf.Config, o adopt.Options, texts ...string) *adopt.Report {
	s.Helper()
	first, err := s.try(config, o)
	if err != nil || first.Edit.Status != edit.Committed {
		s.Fatalf("%v\n%v", err, first)
	}
	for _, text := range texts {
		if !strings.Contains(first.String(), text) {
			s.Errorf("the report lacks %q:\n%s", text, first)
		}
	}
	for _, o := range []adopt.Options{o, {KeepChanSIP: o.KeepChanSIP, MainTrunk: o.MainTrunk}} {
		if again, err := s.try(config, o); err != nil || again.Edit.Status != edit.Unchanged || again.Added+again.Changed+again.Removed > 0 {
			s.Errorf("the second import gives %v\n%v", err, again)
		}
	}
	return first
}

// calls takes an endpoint and digits, with a part of the decision and of the name that is shown.
func (s site) calls(wants map[string]string) {
	s.Helper()
	p, err := store.Load(s.Context(), s.path)
	if err != nil {
		s.Fatal(err)
	}
	for call, want := range wants {
		from, digits, _ := strings.Cut(call, " ")
		d := routing.Route(p, routing.Call{Exchange: "main", From: from, Dialled: number.Text(digits)})
		if got := callfmt.Outcome(d) + " as " + d.Identity.Name + "."; !strings.Contains(got, want) {
			s.Errorf("%s: got %q, want %q", call, got, want)
		}
	}
}

func asterisk(t *testing.T, path string) *pbxconf.Config {
	t.Helper()
	config, err := pbxconf.ReadAsterisk([]string{path}, "")
	if err != nil {
		t.Fatal(err)
	}
	return config
}

// peers returns a sip.conf with a phone for each name, which may be followed by a caller ID.
func peers(t *testing.T, phones ...string) *pbxconf.Config {
	t.Helper()
	var text string
	for _, phone := range phones {
		name, callerID, _ := strings.Cut(phone, " ")
		text += "[" + name + "]\ntype=friend\nhost=dynamic\ncallerid=" + callerID + "\n"
	}
	path := filepath.Join(t.TempDir(), "sip.conf")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return asterisk(t, path)
}

const samples = "../pbxconf/testdata/"

func TestAsterisk(t *testing.T) {
	s := newSite(t, berlin)
	report := s.adopt(asterisk(t, samples+"asterisk"), adopt.Options{},
		"provider takes the place of the trunk", "no call leaves yet by backup", "the dial rule 1XXX was added", "give one to door",
		"Passed over: anonymous", "#exec was not run", "--replace removes: 200, 203", "the extension is from hint_exten")
	s.calls(map[string]string{
		"201 202":               "via alice as Zoë O'Neil; Sales.",
		"alice 1001":            "via 1001 as Alice.",
		"210 211":               "via 211 as Reception.",
		"fax 220":               "via bob as fax.",
		"230 241":               "via DAHDI/4 as Jürgen.",
		"door 112":              "emergency number e164:112 via provider",
		"1001 004940669699":     "via provider",
		"backup +493023125777":  "via 1001",
		"itsp 03023125778":      "via bob",
		"telco 004930231259999": "reject",
		"202 201":               "reject",
	})
	stored, _ := os.ReadFile(s.path)
	asJSON, _ := json.Marshal(report)
	if strings.Contains(string(stored)+report.String()+string(asJSON), "hunter") {
		t.Error("a secret was stored or shown")
	}
}

func TestFreeSWITCH(t *testing.T) {
	config, err := pbxconf.ReadFreeSWITCH([]string{samples + "freeswitch"}, "", "")
	if err != nil {
		t.Fatal(err)
	}
	s := newSite(t, berlin)
	s.adopt(config, adopt.Options{})
	s.calls(map[string]string{"alice 500": "via 1000", "1000 1002": "via alice as Zoë at Müller & Sons.", "provider 03023125777": "via 1000", "1000 110": "via provider"})
}

func TestOverruling(t *testing.T) {
	s, config := newSite(t, berlin), asterisk(t, samples+"asterisk/pjsip.conf")
	s.adopt(config, adopt.Options{MainTrunk: "backup", Class: "internal", As: map[string]string{"door": "299", "211": "carrier"}})
	s.calls(map[string]string{"201 299": "via door", "201 112": "via backup", "201 211": "reject", "door 004940669699": "cause 21"})
	s.adopt(config, adopt.Options{As: map[string]string{"door": "298", "211": "phone", "alice": "tie"}})
	s.calls(map[string]string{"201 298": "via door", "201 299": "reject", "201 211": "via 211", "201 202": "reject"})

	for want, o := range map[string]adopt.Options{
		`--as names "nobody"`:     {As: map[string]string{"nobody": "skip"}},
		"it must be phone":        {As: map[string]string{"door": "fax"}},
		`no class "gold"`:         {Class: "gold"},
		"must name a new carrier": {MainTrunk: "provider"},
	} {
		if _, err := s.try(config, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReplaceKeepsTheMainNumberRinging(t *testing.T) {
	for _, ddi := range []string{"", "+4930231252XX"} {
		site := berlin
		site.DDI = ddi
		s := newSite(t, site)
		s.adopt(peers(t, "301", "302"), adopt.Options{Replace: true}, "now rings 301", "10 removed")
		s.calls(map[string]string{"carrier +493023125200": "via 301", "301 205": "reject", "205 301": "reject"})
	}
}

func TestNumbers(t *testing.T) {
	site := berlin
	site.DDI = "+4930231252XX"
	s := newSite(t, site)
	s.adopt(peers(t, "201 Pat <201>", "99201 Pat's app <201>", "kim Kim <+493023125215>", "310 <03023125200>", "311 <03023125900>", "312 <03023125900>", "a$b", "30"),
		adopt.Options{}, "the outside caller ID of 310, 311, 312 was left out", "a$b at", "not safe in a dial string")
	s.calls(map[string]string{"30 201": "via 201 and 99201", "99201 215": "via kim as Pat.", "201 30": "via 30", "201 310": "via 310", "carrier 03023125900": "reject"})
}

func TestExtensionsTakeNoOutsideOrEmergencyNumbers(t *testing.T) {
	s := newSite(t, newsite.Site{Country: "US", AreaCode: "212", MainNumber: "+12125550100"})
	s.adopt(peers(t, "9000", "9501"), adopt.Options{})
	s.calls(map[string]string{"9000 9501": "via 9501", "9000 9911": "emergency", "9000 9411": "via carrier", "9000 912125550199": "via carrier"})

	s = newSite(t, newsite.Site{Country: "US", MainNumber: "+12125550100", OutsidePrefix: newsite.NoPrefix})
	s.adopt(peers(t, "911", "1001", "1002"), adopt.Options{}, "it is an emergency number")
	s.calls(map[string]string{"1001 911": "emergency", "1001 1002": "via 1002", "1001 12125550199": "via carrier"})
}

func TestKeepChanSIP(t *testing.T) {
	s := newSite(t, berlin)
	s.adopt(asterisk(t, samples+"asterisk/sip.conf"), adopt.Options{KeepChanSIP: true})
	s.calls(map[string]string{"SIP/230 231": "via SIP/fax", "SIP/230 112": "via SIP/telco"})
}
