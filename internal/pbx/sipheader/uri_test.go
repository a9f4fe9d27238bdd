package sipheader_test

import (
	"regexp"
	"testing"

	"pinx/internal/pbx/sipheader"
	"pinx/number"
)

func TestAddress(t *testing.T) {
	for uri, want := range map[string]number.Text{
		"201":                                   "201",
		"sip:201@pbx":                           "201",
		"SIPS:%2B49-30(1).2@pbx:5061":           "+49-30(1).2",
		"sip:*31%23201@pbx;user=phone":          "*31#201",
		"sip:%2523@pbx":                         "%23",
		"sip:20%zz@pbx":                         "20%zz",
		"sip:pbx;isub=12":                       "",
		"tel:+493023125201;isub=12":             "+493023125201;isub=12",
		"sip:201;isub=12@pbx;isub=34":           "201;isub=12",
		"sip:201@pbx;ISUB=12?Subject=x;isub=34": "201;isub=12",
		"sip:201;isub-encoding=nsap-bcd@pbx":    "201",
		"sip:201;npdi;rn=99@pbx;gw=london":      "201",

		"sip:201;isub-encoding=nsap-bcd;isub=12@pbx":            "201;isub=12;isub-encoding=nsap-bcd",
		"sip:30201;phone-context=level1.pinx.invalid@pbx":       "level1:30201",
		"sip:201;isub=1@pbx;phone-context=Local.PINX.invalid":   "local:201;isub=1",
		"sip:+493023125201;phone-context=local.pinx.invalid@pb": "+493023125201",
		"tel:201;phone-context=example.com":                     "201",
	} {
		if got := sipheader.Address(uri); got != want {
			t.Errorf("%s: got %q, want %q", uri, got, want)
		}
	}
}

func TestUser(t *testing.T) {
	for uri, want := range map[string]string{"sip:*31%23201;isub=1@pbx": "*31#201", "tel:+4930;isub=1": "+4930", "sip:pbx": ""} {
		if got := sipheader.User(uri); got != want {
			t.Errorf("%s: got %q, want %q", uri, got, want)
		}
	}
}

func TestAppendUser(t *testing.T) {
	for notation, want := range map[string]string{
		"*31#201":              "*31#201",
		"+493023125201":        "+493023125201",
		"national:3023125201":  "3023125201;phone-context=national.pinx.invalid",
		"level1:30201;isub=12": "30201;isub=12;phone-context=level1.pinx.invalid",
		"201;isub=a%26b%40c":   "201;isub=a%26b%40c",
		";isub=12":             "anonymous;isub=12",
	} {
		a, err := number.ParseAddress(notation)
		if got := string(sipheader.AppendUser(nil, a)); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", notation, got, err, want)
		}
	}
}

// FuzzAddress checks that whatever is read as an address is written in characters that mean nothing
// to a dial string, and is then read as the same address.
func FuzzAddress(f *testing.F) {
	for _, seed := range []string{
		"sip:201@pbx", "tel:+49-30;isub=%26%2C", "sip:1;isub=12;isub-encoding=nsap-bcd;phone-context=x121.pinx.invalid@pbx",
		"sip:202%26PJSIP%2F205@pbx", "sip:2;isub=${X}@pbx", "nsap:39276F",
	} {
		f.Add(seed)
	}
	inert := regexp.MustCompile(`^[0-9A-Za-z*#+;=._%-]*$`)
	f.Fuzz(func(t *testing.T, uri string) {
		a, err := number.ParseAddress(string(sipheader.Address(uri)))
		if err != nil || a.Number.IsZero() {
			return
		}
		user := string(sipheader.AppendUser(nil, a))
		again, err := number.ParseAddress(string(sipheader.Address("sip:" + user + "@pbx")))
		if !inert.MatchString(user) || again != a || err != nil {
			t.Errorf("%s is written %q, and that is read as %s, %v", a, user, again, err)
		}
	})
}
