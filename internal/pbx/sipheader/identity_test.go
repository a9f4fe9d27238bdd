package sipheader_test

import (
	"strings"
	"testing"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

var phone, network = sipheader.Dialect{}, sipheader.Dialect{Network: true}

func TestClaimRanksTheHeaders(t *testing.T) {
	const from, preferred, asserted, remote = `"F" <sip:1@pbx>`, "<sip:2@pbx>", `"A" <tel:3>`, "<sip:4@pbx>;screen=yes"
	for name, test := range map[string]struct {
		headers sipheader.Headers
		dialect sipheader.Dialect
		want    sipheader.Claim
	}{
		"no header":        {},
		"From":             {sipheader.Headers{From: from}, phone, sipheader.Claim{Address: "1", Name: "F"}},
		"a phone's":        {sipheader.Headers{From: from, Preferred: preferred, Asserted: asserted}, phone, sipheader.Claim{Address: "2", Name: "A", From: "1"}},
		"a network's":      {sipheader.Headers{From: from, Preferred: preferred, Asserted: asserted}, network, sipheader.Claim{Address: "3", Name: "A", From: "1"}},
		"screened":         {sipheader.Headers{From: from, RemoteParty: remote}, network, sipheader.Claim{Address: "4", Name: "F", Screening: number.Verified, From: "1"}},
		"unscreened":       {sipheader.Headers{RemoteParty: "<sip:4@pbx>;screen=no"}, network, sipheader.Claim{Address: "4", Screening: number.Unscreened}},
		"second of two":    {sipheader.Headers{From: from, Asserted: "<sip:pat@pbx>, <tel:+4930>"}, network, sipheader.Claim{Address: "+4930", Name: "F", From: "1"}},
		"text caller":      {sipheader.Headers{From: "Depot <sip:depot-2@pbx>"}, network, sipheader.Claim{Name: "Depot"}},
		"any subaddress":   {sipheader.Headers{From: "<sip:1;isub=7@pbx>", Preferred: preferred}, phone, sipheader.Claim{Address: "2;isub=7", From: "1"}},
		"one number twice": {sipheader.Headers{From: from, Asserted: "<tel:1>"}, network, sipheader.Claim{Address: "1", Name: "F"}},
		"a DID in P-Preferred-Identity": {
			sipheader.Headers{From: from, Preferred: preferred}, sipheader.Dialect{Network: true, PreferredIsCalled: true},
			sipheader.Claim{Address: "1", Name: "F"},
		},
		"ANONYMOUS on a keypad":   {sipheader.Headers{From: `"+266696687" <sip:%2B266696687@c>`}, network, sipheader.Claim{Presentation: number.Restricted}},
		"UNAVAILABLE on a keypad": {sipheader.Headers{From: "<sip:+86282452253@c>"}, network, sipheader.Claim{}},
		"called Anonymous":        {sipheader.Headers{From: `"Anonymous" <sip:1@c>`}, network, sipheader.Claim{Address: "1", Presentation: number.Restricted}},
	} {
		if got := test.headers.Claim(test.dialect); got != test.want {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

func TestClaimReadsTheWishForPrivacy(t *testing.T) {
	for want, all := range map[number.Presentation][]sipheader.Headers{
		0: {
			{Privacy: "session; history"},
			{From: "<sip:unknown@pbx>"},
			{From: `"Private Ryan" <sip:201@pbx>`},
			{From: `"Anonymous Ltd" <sip:201@anonymous.example>`},
			{RemoteParty: "<sip:201@pbx>;privacy=off"},
		},
		number.Allowed: {{Privacy: "none"}, {Privacy: "NONE;critical"}},
		number.Restricted: {
			{Privacy: "id"}, {Privacy: "user"}, {Privacy: "header;critical"}, {Privacy: "none, id"}, {Privacy: "off"},
			{From: `"Anonymous" <sip:anonymous@anonymous.invalid>`, Privacy: "none"},
			{From: "<sip:201@anonymous.invalid>"},
			{From: "<sip:Restricted@carrier>"},
			{From: "<sip:201@Anonymous.INVALID:5060;user=phone>"},
			{From: "<sip:anonymous.invalid>", Asserted: "<tel:+4930>"},
			{From: "ANONYMOUS <sip:201@carrier>", Privacy: "none"},
			{From: `" Private number " <sip:201@carrier>`},
			{From: `"Anónimo" <sip:201@carrier>`},
			{From: "<sip:201@carrier>", Asserted: `"Withheld" <tel:201>`},
			{From: "<sip:+266696687@carrier>", Asserted: "<tel:+4930>"},
			{From: "<sip:00266696687@carrier>"},
			{Privacy: "none,critical;id"},
			{RemoteParty: "<sip:201@pbx>;privacy=uri"},
			{Asserted: "<sip:201@pbx>", RemoteParty: "<sip:201@pbx>; Privacy = full"},
		},
	} {
		for _, headers := range all {
			if got := headers.Claim(network).Presentation; got != want {
				t.Errorf("%+v: got %q, want %q", headers, got, want)
			}
		}
	}
	off := sipheader.Headers{Privacy: "off"}
	if got := off.Claim(sipheader.Dialect{OffAllows: true}).Presentation; got != number.Allowed {
		t.Errorf("with OffAllows, Privacy: off gives %q", got)
	}
}

func TestClaimReadsVerstat(t *testing.T) {
	const passed, failed = "TN-Validation-Passed", "TN-Validation-Failed"
	for headers, want := range map[sipheader.Headers]string{
		{From: "<sip:+12025550123;verstat=" + passed + "@carrier;user=phone>"}:                 passed,
		{From: "<sip:+12025550123@carrier;VERSTAT=" + passed + ">;tag=1"}:                      passed,
		{From: "<sip:+12025550123@carrier>;verstat=No-TN-Validation"}:                          "No-TN-Validation",
		{Asserted: "<tel:+12025550123;verstat=" + failed + ">"}:                                failed,
		{Asserted: "<tel:+1;verstat=" + passed + ">", From: "<tel:+1;verstat=" + failed + ">"}: failed,
		{From: `"verstat=` + passed + `" <sip:+12025550123@carrier>`}:                          "",
		{From: "<sip:+12025550123@carrier>;verstat=${x}"}:                                      "",
	} {
		if got := headers.Claim(network).Verstat; got != want {
			t.Errorf("%+v: got %q, want %q", headers, got, want)
		}
		if got := headers.Claim(phone).Verstat; got != "" {
			t.Errorf("%+v: a phone vouches for itself with %q", headers, got)
		}
	}
}

// FuzzClaim checks that no header outweighs Privacy: id, and that only a number is claimed.
func FuzzClaim(f *testing.F) {
	f.Add(`"a" <sip:1;isub=2@b>`, "<tel:+4930>,<sip:x@y>", "<sip:3@b>;privacy=off;screen=yes", "none")
	f.Add("sip:1%3Bisub=2@b", `"`, "<sip:%0A@b>", ";")
	f.Fuzz(func(t *testing.T, from, asserted, remote, privacy string) {
		h := sipheader.Headers{From: from, Asserted: asserted, RemoteParty: remote, Privacy: privacy + ";id"}
		claim := h.Claim(sipheader.Dialect{OffAllows: true})
		digits, _, _ := strings.Cut(string(claim.Address), ";")
		if _, err := number.Parse(digits); err != nil || claim.Presentation != number.Restricted {
			t.Errorf("got %+v, %v", claim, err)
		}
	})
}
