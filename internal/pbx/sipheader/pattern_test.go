package sipheader

import (
	"regexp"
	"strings"
	"testing"

	"pinx/number"
)

func TestWithheldPatternAgreesWithClaim(t *testing.T) {
	froms := []string{
		`"Pat" <sip:+496990009123@private.example>`, `"Private Banking" <sip:201@pbx>`, `<sip:266696687@pbx>`,
		`<sip:+496990009123@Anonymous.Invalid>`, `<sip:%2B266696687@pbx>`,
	}
	for digits := range keypadWords {
		froms = append(froms, "<sip:"+digits+"@pbx>")
	}
	for _, word := range withheldWords {
		froms = append(froms, `"`+word+`" <sip:201@pbx>`, word+" <sip:201@pbx>")
	}
	pattern := regexp.MustCompilePOSIX(WithheldPattern())
	for _, from := range froms {
		want := (&Headers{From: from}).Claim(Dialect{}).Presentation == number.Restricted
		if got := pattern.MatchString("/" + strings.ToLower(from)); got != want {
			t.Errorf("%s: the pattern says withheld is %t, and Claim %t", from, got, want)
		}
	}
}
