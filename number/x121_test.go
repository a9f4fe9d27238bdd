package number_test

import (
	"testing"

	"pinx/number"
)

func TestE166Table1DigitsThatEachMethodCarries(t *testing.T) {
	const digits = "493023125201234"
	for length := 12; length <= len(digits); length++ {
		n := number.New(number.International, digits[:length])
		if _, ok := (number.Escapes{Prefix: "1"}).Escape(n); ok != (length <= 13) {
			t.Errorf("%d digits behind a prefix and an escape: fits is %t", length, ok)
		}
		if _, ok := (number.Escapes{}).Escape(n); ok != (length <= 14) {
			t.Errorf("%d digits behind an escape: fits is %t", length, ok)
		}
		if _, err := (number.Party{Role: number.Called, Address: number.Address{Number: n}}).AppendQ931(nil); err != nil {
			t.Errorf("%d digits by the NPI method: %v", length, err)
		}
	}
}

func TestE166EscapeAndNPIMethodsConvertBothWays(t *testing.T) {
	for _, c := range []struct {
		escapes     number.Escapes
		text, field string
	}{
		{number.Escapes{}, "x121:26245300012345", "26245300012345"},
		{number.Escapes{}, "+493023125201", "0493023125201"},
		{number.Escapes{}, "f69:41123456", "841123456"},
		{number.Escapes{E164: "9"}, "+493023125201", "9493023125201"},
		{number.Escapes{Prefix: "0"}, "x121:26245300012345", "026245300012345"},
		{number.Escapes{Prefix: "0"}, "+493023125201", "00493023125201"},
	} {
		n := number.MustParse(c.text)
		if field, ok := c.escapes.Escape(n); !ok || field != c.field {
			t.Errorf("%+v writes %s as %q, %t; want %q", c.escapes, n, field, ok, c.field)
		}
		if back := c.escapes.Unescape(c.field); back != n {
			t.Errorf("%+v reads %q as %s, want %s", c.escapes, c.field, back, n)
		}
	}
}

func TestE166NetworkDigitAndPrefixStopAtTheBoundary(t *testing.T) {
	national, standard := number.Escapes{Prefix: "0", E164: "1"}, number.Escapes{}
	for _, received := range []string{"01493023125201", "09493023125201", "00493023125201"} {
		if sent, ok := standard.Escape(national.Unescape(received)); !ok || sent != "0493023125201" {
			t.Errorf("%s goes on as %q, %t", received, sent, ok)
		}
	}
}

func TestEscapesCarryNoPrivateOrEmptyNumber(t *testing.T) {
	for _, text := range []string{"", "201", "level2:430201", "national:3023125201", "nsap:39276f"} {
		if field, ok := (number.Escapes{}).Escape(number.MustParse(text)); ok {
			t.Errorf("%q is written %q", text, field)
		}
	}
	for _, field := range []string{"", "1", "19", "18"} {
		if n := (number.Escapes{Prefix: "1"}).Unescape(field); !n.IsZero() {
			t.Errorf("%q is read as %s", field, n)
		}
	}
}

func FuzzUnescape(f *testing.F) {
	f.Add("0493023125201", false)
	f.Add("026245300012345", true)
	f.Fuzz(func(t *testing.T, field string, national bool) {
		var escapes number.Escapes
		if national {
			escapes = number.Escapes{Prefix: "0", E164: "1"}
		}
		n := escapes.Unescape(field)
		if written, ok := escapes.Escape(n); ok && (len(written) > 15 || escapes.Unescape(written) != n) {
			t.Errorf("%q holds %s, which is written %q", field, n, written)
		}
	})
}

func TestE166AnEscapeDigitStartsNoDataNumber(t *testing.T) {
	n := number.MustParse("x121:6499001234567")
	if field, ok := (number.Escapes{E164: "6"}).Escape(n); ok {
		t.Errorf("got %s, which that network reads as a telephone number", field)
	}
	if field, _ := (number.Escapes{}).Escape(n); field != n.Digits() {
		t.Errorf("got %q on a network with the standard digits", field)
	}
}
