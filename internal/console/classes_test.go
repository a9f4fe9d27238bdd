package console_test

import (
	"regexp"
	"testing"
)

func TestWhoMayCallWhat(t *testing.T) {
	s := example(t, busyOffice+`DELETE FROM routes WHERE trunk = 'muc-main' AND plan = 'e164';`)
	r := s.page("/classes?dialled=000441134960123").says(
		"staff 3 phones national 1 phone internal 1 phone national forwards of 1 phone",
		"The digits that you typed 000441134960123 Allowed With a PIN Barred Barred",
		"Emergency 112 Allowed Allowed Allowed",
		"An extension at another site 12001 Allowed With a PIN Allowed Barred",
		"A landline in this country +49 69 90009123 Allowed Allowed Barred Allowed",
		"Each phone may have 2 outside calls at once.", "It bars short codes starting 118.",
	)
	for _, row := range []string{
		`A premium-rate number [+\d ]+ Barred With a PIN Barred Barred`, `numbers starting \+449 [+\d ]+ Barred With a PIN`,
		`short codes starting 118 118\d+ Allowed With a PIN`, `mobile numbers in FR [+\d ]+ Allowed Allowed Barred`,
	} {
		if !regexp.MustCompile(row).MatchString(r.text()) {
			t.Errorf("the grid has no row %s:\n%s", row, r.text())
		}
	}
	for word, verdict := range map[string]string{"Barred": "Refused at", "With a PIN": "Asks for a PIN at"} {
		for _, call := range r.find(`href="([^"]*)"[^>]*>` + word + `<`) {
			s.page(call).says(verdict)
		}
	}
	s.page("/classes?exchange=munich").says("+49 69 90009123 No route", "Other sites have other classes: national at berlin, internal at berlin.")
}
